import type { Environment } from "../environment.js";
import { UsageError } from "../errors.js";
import { withoutBrackets } from "./address.js";

/** An HTTP proxy. `url` holds no credentials, so a message may show it. */
export interface HttpProxy {
  url: URL;
  /** The value of the Proxy-Authorization header, if the setting has a user. */
  login?: string;
  /** The environment variable that named the proxy. */
  variable: string;
}

/** The proxy that the environment names for TLS or for plain connections. TLS falls back on `HTTP_PROXY`. */
export function namedProxy(env: Environment, secure: boolean): HttpProxy | undefined {
  return (secure ? proxyIn(env, "HTTPS_PROXY") : undefined) ?? proxyIn(env, "HTTP_PROXY");
}

/** Whether `NO_PROXY` lists the host. An entry covers its subdomains too, and may name a port. */
export function isExempt(env: Environment, host: string, port: number): boolean {
  const name = withoutBrackets(host).toLowerCase();
  const entries = (env.no_proxy ?? env.NO_PROXY ?? "").toLowerCase().split(/[,;\s]+/);
  return entries.filter(Boolean).some((entry) => {
    const [, listed = entry, listedPort] = /^(\[.+\]|[^:]+):(\d+)$/.exec(entry) ?? [];
    const domain = withoutBrackets(listed).replace(/^\*?\./, "");
    const isListed = entry === "*" || name === domain || name.endsWith(`.${domain}`);
    return isListed && (listedPort === undefined || Number(listedPort) === port);
  });
}

function proxyIn(env: Environment, variable: string): HttpProxy | undefined {
  // cmd's `set HTTPS_PROXY="…"` keeps the quotes.
  const text = (env[variable.toLowerCase()] || env[variable] || "").trim().replace(/^"(.*)"$/s, "$1");
  if (text === "") return undefined;
  // The login is split off first: a URL parser would misread the \ of TOWN\user, and a # or / in a password.
  const [, scheme = "http", login, place] = /^(?:([a-z][a-z\d+.-]*):\/\/)?(?:(.*)@)?([^@]*)$/is.exec(text) ?? [];
  const address = `${scheme}://${place}`;
  if (!/^https?$/i.test(scheme) || !URL.canParse(address)) {
    throw new UsageError(`${variable} is not an http or https address`, {
      hint: "Write it like http://proxy.example:3128, or http://user:password@proxy.example:3128.",
    });
  }
  return { url: new URL(address), variable, login: login ? basicLogin(login) : undefined };
}

/** The value of an authorization header for "user:password", as it stands in a URL. */
export function basicLogin(login: string): string {
  const [user = "", ...password] = login.split(":");
  return `Basic ${Buffer.from(`${decoded(user)}:${decoded(password.join(":"))}`).toString("base64")}`;
}

/** Decodes percent escapes. Text with an invalid escape is kept as it is, since a password may hold a plain %. */
function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
