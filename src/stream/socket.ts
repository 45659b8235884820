import { connect, isIP, type Socket } from "node:net";
import { connect as connectTls, createSecureContext, type SecureContext } from "node:tls";
import { trustWith } from "../kit/http/trust.js";
import type { Terms } from "./terms.js";

// TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256, the only one that the service offers.
const CIPHER = "ECDHE-RSA-AES128-GCM-SHA256";

// Reading the root certificates takes tens of milliseconds, which a reconnect cannot spare.
const contexts = new Map<string | undefined, SecureContext>();

// All sockets read into this, and each read is copied out at once. That costs far less than Node's stream around it.
const scratch = Buffer.allocUnsafeSlow(64 * 1024);

interface Handlers {
  /** Bytes may be sent. */
  onReady(): void;
  onRead(chunk: Buffer): void;
}

/** Starts connecting to a session's listener. Node buffers nothing for it, so a pause takes effect at once. */
export function openSocket({ host, port, tls }: Terms, ca: string | undefined, { onReady, onRead }: Handlers): Socket {
  const callback = (size: number): boolean => {
    const chunk = Buffer.allocUnsafe(size);
    scratch.copy(chunk, 0, 0, size);
    onRead(chunk);
    return true;
  };
  const options = { host, port, onread: { buffer: scratch, callback } };
  const servername = isIP(host) ? undefined : host;
  const socket = tls
    ? connectTls({ ...options, servername, secureContext: contextFor(ca) }, onReady)
    : connect(options, onReady);
  outliveFailedWrites(socket);
  return socket.setNoDelay(true);
}

function contextFor(ca: string | undefined): SecureContext {
  const context =
    contexts.get(ca) ??
    createSecureContext({ ca: trustWith(ca), ciphers: CIPHER, minVersion: "TLSv1.2", maxVersion: "TLSv1.2" });
  contexts.set(ca, context);
  return context;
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
