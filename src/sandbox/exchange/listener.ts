import { createServer, type Socket } from "node:net";
import { createSecureContext, type SecureContext, TLSSocket } from "node:tls";
import type { KeyPair } from "../certificate.js";
import { closeServer, listenOnLoopback } from "../loopback.js";
import { Connection, type Switchboard } from "./connection.js";
import { EndReason } from "./session.js";

/** The first byte of a TLS connection. A plain one begins with the protocol version, so one port serves both. */
const TLS_HANDSHAKE = 0x16;
const CIPHER = "ECDHE-RSA-AES128-GCM-SHA256";

export interface StreamListener {
  port: number;
  /** TLS connections are refused until this has resolved. */
  enableTls(): Promise<void>;
  close(): Promise<void>;
}

export async function listenForStreams(
  exchange: Switchboard,
  port: number,
  keyPair: () => Promise<KeyPair>,
): Promise<StreamListener> {
  const clients = new Map<Socket, Connection | undefined>();
  let secureContext: SecureContext | undefined;

  function accept(tcp: Socket, first: Buffer): void {
    tcp.setTimeout(0).pause().unshift(first);
    if (first[0] !== TLS_HANDSHAKE) {
      clients.set(tcp, new Connection(tcp, tcp, exchange));
      tcp.resume();
    } else if (secureContext) {
      clients.set(tcp, new Connection(new TLSSocket(tcp, { isServer: true, secureContext }), tcp, exchange));
    } else {
      tcp.destroy();
    }
  }

  const server = createServer({ noDelay: true }, (tcp) => {
    clients.set(tcp, undefined);
    tcp.setTimeout(exchange.limits.keepAliveTimeoutMs, () => tcp.destroy());
    tcp.on("error", () => tcp.destroy());
    tcp.on("close", () => clients.delete(tcp));
    tcp.once("data", (first: Buffer) => accept(tcp, first));
  });

  return {
    port: await listenOnLoopback(server, port),
    async enableTls(): Promise<void> {
      const options = { ...(await keyPair()), minVersion: "TLSv1.2", maxVersion: "TLSv1.2", ciphers: CIPHER } as const;
      secureContext ??= createSecureContext(options);
    },
    close(): Promise<void> {
      for (const [tcp, connection] of clients) {
        if (connection) connection.bye(EndReason.shutdown);
        else tcp.destroy();
      }
      return closeServer(server, clients.keys());
    },
  };
}
