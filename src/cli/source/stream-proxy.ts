import type { Environment } from "../../kit/environment.js";
import { UsageError } from "../../kit/errors.js";
import { namedProxy } from "../../kit/http/proxy.js";
import type { TlexContext } from "../context.js";

/** With `--stream-proxy`, the environment that names the proxy for streams. */
export function streamProxyEnv({ flags, io: { env } }: TlexContext): Environment | undefined {
  if (!flags.streamProxy) return undefined;
  if (namedProxy(env, true)) return env;
  throw new UsageError("--stream-proxy needs a proxy, and neither HTTPS_PROXY nor HTTP_PROXY is set", {
    hint: "Set HTTPS_PROXY to an address such as http://proxy.example:3128.",
  });
}
