import { UsageError } from "../errors.js";
import { quote } from "../values/text.js";

export function isLoopback(hostname: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|\[::1\]|::1)$/i.test(hostname);
}

/** Turns an address as people type it into an API's base URL, with no trailing slash. A bare host means https. */
export function parseBaseUrl(text: string, basePath: (typedPath: string) => string): string {
  const typed = text.trim();
  // An address with one of these characters may hold a credential, so the error does not quote it.
  if (/[@?#]/.test(typed)) {
    throw new UsageError("The URL may not hold a user, a password or a query", {
      hint: "Give only the host and path.",
    });
  }
  const whole = /^[a-z][a-z0-9+.-]*:\/\//i.test(typed) ? typed : `https://${typed}`;
  const url = URL.canParse(whole) ? new URL(whole) : undefined;
  if (url?.protocol !== "https:" && url?.protocol !== "http:") {
    throw new UsageError(`${quote(text)} is not an http or https address`, {
      hint: "Write it like https://host.example.",
    });
  }
  return url.origin + basePath(url.pathname.replace(/\/+$/, ""));
}

/** A host as a socket takes it. A URL puts brackets around an IPv6 address. */
export function withoutBrackets(host: string): string {
  return host.replace(/^\[|\]$/g, "");
}

export function requireEncryption(baseUrl: string, allowHttp: boolean | undefined): void {
  const { protocol, hostname, host } = new URL(baseUrl);
  if (protocol === "https:" || allowHttp || isLoopback(hostname)) return;
  throw new UsageError(`http: would send your credentials to ${host} unencrypted`, {
    hint: "Use https:, or pass --allow-http if you trust the network.",
  });
}

/** Escapes a value as one segment of a URL path, so that it can never name another route. */
export function pathSegment(value: string): string {
  if (/^\.{0,2}$/.test(value)) throw new UsageError(`${quote(value)} is not an identifier`);
  return encodeURIComponent(value);
}

/**
 * Resolves a path against the API's base URL. A path that starts at the host's root works too, and so does a whole URL
 * on the same host.
 */
export function resolvePath(baseUrl: string, path: string): URL {
  const base = new URL(baseUrl);
  if (/^[a-z][a-z0-9+.-]*:\/\//i.test(path)) {
    if (URL.canParse(path) && new URL(path).origin === base.origin) return new URL(path);
    throw new UsageError(`Requests go to ${base.origin} only`, { hint: "Give a path, or choose the host with --url." });
  }
  const rooted = `/${path.replace(/^[/\\]+/, "")}`;
  const root = `/${base.pathname.split("/")[1]}/`;
  return new URL((rooted.startsWith(root) ? base.origin : baseUrl) + rooted);
}
