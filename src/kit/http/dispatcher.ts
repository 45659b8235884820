import { Agent, buildConnector, type Dispatcher } from "undici";
import { isLoopback } from "./address.js";
import type { HttpOptions } from "./client.js";
import { isExempt, namedProxy } from "./proxy.js";
import { secureContextFor } from "./trust.js";

/** Connections to one origin. They go through the proxy that the environment names, unless the origin is this machine. */
export function createDispatcher(url: URL, { env = {}, ca }: HttpOptions, timeoutMs: number): Dispatcher {
  const isSecure = url.protocol === "https:";
  const [host, port] = [url.hostname, Number(url.port) || (isSecure ? 443 : 80)];
  const proxy = isLoopback(host) || isExempt(env, host, port) ? undefined : namedProxy(env, isSecure);
  const direct = buildConnector(isSecure ? { secureContext: secureContextFor(ca) } : {});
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
