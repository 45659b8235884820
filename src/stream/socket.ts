import { connect, isIP, type Socket } from "node:net";
import { connect as connectTls, type TLSSocket } from "node:tls";
import type { Environment } from "../kit/environment.js";
import { checkPin } from "../kit/http/pin.js";
import { isExempt, namedProxy } from "../kit/http/proxy.js";
import { secureContextFor } from "../kit/http/trust.js";
import type { Terms } from "./terms.js";

// TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256 is the only cipher that the service offers.
const TLS_SETTINGS = { ciphers: "ECDHE-RSA-AES128-GCM-SHA256", minVersion: "TLSv1.2", maxVersion: "TLSv1.2" } as const;

const UNTRUSTED_LISTENER =
  "A stream's listener needs the pinned certificate or a trusted one. If it has its own, pass its issuer with --ca-file.";

// All sockets read into this, and each read is copied out at once. That costs far less than Node's stream around it.
const scratch = Buffer.allocUnsafeSlow(64 * 1024);

export interface Route {
  /** Certificates to trust beside the usual ones, as PEM. */
  ca?: string;
  /** The API's pinned certificate. A listener may present that one, or any that is trusted in the usual way. */
  pin?: string;
  /** The environment that names a proxy. Without it, streams connect directly. */
  proxyEnv?: Environment;
  signal?: AbortSignal;
}

interface Handlers {
  /** Bytes may be sent. */
  onReady(): void;
  onRead(chunk: Buffer): void;
}

/** A connection through the proxy to a session's listener, unless there is no proxy or `NO_PROXY` lists the host. */
export async function tunnelTo(terms: Terms, { ca, proxyEnv = {}, signal }: Route): Promise<Socket | undefined> {
  const { host, port, keepAliveMs } = terms;
  const proxy = isExempt(proxyEnv, host, port) ? undefined : namedProxy(proxyEnv, true);
  if (!proxy) return undefined;
  const { openTunnel } = await import("../kit/http/tunnel.js");
  return openTunnel(proxy, { host, port, ca, timeoutMs: keepAliveMs, signal });
}

/** Starts connecting to a session's listener. Node buffers nothing of a direct socket, so a pause takes effect at once. */
export function openSocket(
  { host, port, tls }: Terms,
  { ca, pin, tunnel }: Pick<Route, "ca" | "pin"> & { tunnel?: Socket },
  { onReady, onRead }: Handlers,
): Socket {
  const callback = (size: number): boolean => {
    const chunk = Buffer.allocUnsafe(size);
    scratch.copy(chunk, 0, 0, size);
    onRead(chunk);
    return true;
  };
  const options = tunnel ? { host, socket: tunnel } : { host, port, onread: { buffer: scratch, callback } };
  const servername = isIP(host) ? undefined : host;
  function onHandshake(this: TLSSocket): void {
    const mismatch = pin && !this.authorized ? checkPin(this, pin, `${host}:${port}`) : undefined;
    if (mismatch) this.destroy(mismatch.restate(mismatch.message, { hint: UNTRUSTED_LISTENER }));
    else onReady();
  }
  // With a pin, `onHandshake` refuses an untrusted certificate in Node's place.
  const trust = { servername, ...(pin && { rejectUnauthorized: false }) };
  const socket = tls
    ? connectTls({ ...options, ...trust, secureContext: secureContextFor(ca, TLS_SETTINGS) }, onHandshake)
    : (tunnel ?? connect({ ...options, port }, onReady));
  if (tunnel) socket.on("data", onRead);
  if (socket === tunnel) queueMicrotask(onReady);
  outliveFailedWrites(socket);
  return socket.setNoDelay(true);
}

/**
 * Node destroys a socket when a write fails, and with it the payloads that the system has received and we have not
 * read yet. Reading on gives us those first, and then finds that the peer has gone.
 */
function outliveFailedWrites(socket: Socket): void {
  const write = socket._write.bind(socket);
  const writev = socket._writev?.bind(socket);
  socket._write = (chunk, encoding, done) => write(chunk, encoding, () => done());
  socket._writev = writev && ((chunks, done) => writev(chunks, () => done()));
}
