import { Agent, type Dispatcher, EnvHttpProxyAgent } from "undici";
import type { Environment } from "../environment.js";
import { UsageError } from "../errors.js";
import { isLoopback } from "./address.js";
import { trustWith } from "./trust.js";

/** Connections to one origin: through the proxy that the environment names, unless the origin is this machine. */
export function createDispatcher(url: URL, env: Environment, ca: string | undefined): Dispatcher {
  // The caller times the whole exchange, so undici's own limits on its parts would only get in the way.
  const options = { connect: { ca: trustWith(ca) }, headersTimeout: 0, bodyTimeout: 0 };
  if (isLoopback(url.hostname)) return new Agent(options);
  const httpProxy = proxyFrom(env, "HTTP_PROXY");
  const httpsProxy = proxyFrom(env, "HTTPS_PROXY");
  const noProxy = env.no_proxy ?? env.NO_PROXY ?? "";
  return new EnvHttpProxyAgent({ ...options, proxyTls: options.connect, httpProxy, httpsProxy, noProxy });
}

function proxyFrom(env: Environment, variable: string): string {
  const text = (env[variable.toLowerCase()] ?? env[variable] ?? "").trim();
  const url = text === "" || text.includes("://") ? text : `http://${text}`;
  if (url === "" || (/^https?:/i.test(url) && URL.canParse(url))) return url;
  throw new UsageError(`${variable} is not an http or https address`, {
    hint: "Write it like http://proxy.example:3128.",
  });
}
