import { type IncomingMessage, request as plainRequest } from "node:http";
import { request as secureRequest } from "node:https";
import { isIP, type Socket } from "node:net";
import { UnreachableError } from "../errors.js";
import { formatDuration } from "../values/duration.js";
import { listChoices } from "../values/text.js";
import { withoutBrackets } from "./address.js";
import { explainNetworkError, ProxyError } from "./failure.js";
import type { HttpProxy } from "./proxy.js";
import { GATEWAY_STATUSES } from "./response.js";
import { trustWith } from "./trust.js";

export interface TunnelOptions {
  host: string;
  port: number;
  /** Extra certificates to trust, for a proxy that is reached over TLS. */
  ca?: string;
  timeoutMs: number;
  signal?: AbortSignal;
}

/** Opens a connection to a host through a proxy, with CONNECT. A failure rejects with a `ProxyError`. */
export function openTunnel(proxy: HttpProxy, { host, port, ca, timeoutMs, signal }: TunnelOptions): Promise<Socket> {
  const target = `${host.includes(":") ? `[${withoutBrackets(host)}]` : host}:${port}`;
  const isSecure = proxy.url.protocol === "https:";
  const proxyHost = withoutBrackets(proxy.url.hostname);
  const request = (isSecure ? secureRequest : plainRequest)({
    method: "CONNECT",
    host: proxyHost,
    port: proxy.url.port || undefined,
    path: target,
    headers: { host: target, ...(proxy.login && { "proxy-authorization": proxy.login }) },
    agent: false,
    signal,
    // Node would otherwise check the proxy's certificate against the Host header.
    ...(isSecure && { ca: trustWith(ca), servername: isIP(proxyHost) ? "" : proxyHost }),
  });
  const place = `the proxy at ${proxy.url.host}`;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      const message = `Cannot reach ${target}: ${place} gave no answer in ${formatDuration(timeoutMs)}`;
      reject(new ProxyError(new UnreachableError(message, { code: "timeout", hint: settingsHint(proxy) }), false));
      request.destroy();
    }, timeoutMs).unref();
    request.on("connect", (response, socket, head) => {
      clearTimeout(timer);
      if (head.length > 0) socket.unshift(head);
      if (response.statusCode === 200) return resolve(socket);
      socket.destroy();
      reject(refusal(proxy, place, target, response));
    });
    request.on("error", (cause) => {
      clearTimeout(timer);
      const { error, isTemporary } = explainNetworkError(cause, place);
      reject(new ProxyError(error, isTemporary));
    });
    request.end();
  });
}

function refusal(proxy: HttpProxy, place: string, target: string, response: IncomingMessage): ProxyError {
  const status = response.statusCode ?? 0;
  const isGateway = status === 500 || GATEWAY_STATUSES.includes(status);
  const portHint = target.endsWith(":443")
    ? ""
    : " Many proxies allow CONNECT to port 443 only; ask for this port too.";
  const [why, hint] =
    status === 407
      ? loginProblem(proxy, response.headersDistinct["proxy-authenticate"] ?? [])
      : isGateway
        ? [`could not connect to it (HTTP ${status})`, `Check the address. ${settingsHint(proxy)}`]
        : [`refused to connect to it (HTTP ${status})`, settingsHint(proxy) + portHint];
  return new ProxyError(
    new UnreachableError(`Cannot reach ${target}: ${place} ${why}`, { code: "proxy", hint }),
    isGateway,
  );
}

function loginProblem({ variable, login }: HttpProxy, challenges: readonly string[]): [why: string, hint: string] {
  const kinds = [
    ...new Set(challenges.join(",").match(/(?<=^|,)\s*(Basic|NTLM|Negotiate|Kerberos|Digest|Bearer)\b/gi)),
  ].map((kind) => kind.trim());
  if (kinds.length > 0 && !kinds.some((kind) => /^basic$/i.test(kind))) {
    return [
      `wants a login with ${listChoices(kinds)}`,
      `Only a Basic login works, written as ${variable}=http://user:password@host:port. For other kinds, run a local relay such as Px or Cntlm, and set ${variable} to that.`,
    ];
  }
  const form = `Write ${variable} as http://user:password@host:port, with %25 for a % in the password. Only a Basic login works, not NTLM or Kerberos.`;
  return [login ? "wants a login, and did not accept the user and password" : "wants a login", form];
}

function settingsHint({ variable }: HttpProxy): string {
  return `Check ${variable} and NO_PROXY.`;
}
