import type { TLSSocket } from "node:tls";
import { Agent, buildConnector, type Dispatcher } from "undici";
import { UsageError } from "../errors.js";
import { isLoopback } from "./address.js";
import type { HttpOptions } from "./client.js";
import { checkPin } from "./pin.js";
import { isExempt, namedProxy } from "./proxy.js";
import { secureContextFor } from "./trust.js";

/** Makes the connections to one origin. They go through the environment's proxy, unless the origin is this machine. */
export function createDispatcher(url: URL, { env = {}, ca, pin }: HttpOptions, timeoutMs: number): Dispatcher {
  const isSecure = url.protocol === "https:";
  const [host, port] = [url.hostname, Number(url.port) || (isSecure ? 443 : 80)];
  const proxy = isLoopback(host) || isExempt(env, host, port) ? undefined : namedProxy(env, isSecure);
  if (pin && !isSecure) {
    throw new UsageError("A pinned certificate needs an https: URL", { hint: "Use https:, or leave out the pin." });
  }
  const direct = pin
    ? pinnedConnector(pin, url.host)
    : buildConnector(isSecure ? { secureContext: secureContextFor(ca) } : {});
  const tunnelled: buildConnector.connector | undefined =
    proxy &&
    ((options, done) => {
      import("./tunnel.js")
        .then(({ openTunnel }) => openTunnel(proxy, { host, port, ca, timeoutMs }))
        .then(
          (socket) => (isSecure ? direct({ ...options, httpSocket: socket }, done) : done(null, socket)),
          (error: Error) => done(error, null),
        );
    });
  // The caller times the whole exchange, so undici's own limits on its parts would only get in the way.
  return new Agent({ connect: tunnelled ?? direct, headersTimeout: 0, bodyTimeout: 0 });
}

/**
 * Checks the pin instead of the certificate's chain and name. Nothing is sent before the check, because undici writes
 * only to a socket that it has been handed.
 */
function pinnedConnector(pin: string, place: string): buildConnector.connector {
  // A resumed TLS session presents no certificate, so none is resumed.
  const connect = buildConnector({ rejectUnauthorized: false, maxCachedSessions: 0 });
  return (options, done) =>
    connect(options, (error, socket) => {
      if (error) return done(error, null);
      const mismatch = checkPin(socket as TLSSocket, pin, place);
      if (!mismatch) return done(null, socket);
      socket.destroy();
      done(mismatch, null);
    });
}
