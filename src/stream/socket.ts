import { connect, isIP, type Socket } from "node:net";
import { connect as connectTls, createSecureContext, type SecureContext } from "node:tls";
import { trustWith } from "../kit/http/trust.js";
import type { Terms } from "./terms.js";

// TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256, the only one that the service offers.
const CIPHER = "ECDHE-RSA-AES128-GCM-SHA256";

// Reading the root certificates takes tens of milliseconds, which a reconnect cannot spare.
const contexts = new Map<string | undefined, SecureContext>();

/** Starts connecting to a session's listener. `onReady` runs when bytes may be sent. */
export function openSocket({ host, port, tls }: Terms, ca: string | undefined, onReady: () => void): Socket {
  const servername = isIP(host) ? undefined : host;
  const socket = tls
    ? connectTls({ host, port, servername, secureContext: contextFor(ca) }, onReady)
    : connect({ host, port }, onReady);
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
