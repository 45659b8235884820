import { basename } from "node:path";
import { UsageError } from "../../kit/errors.js";
import { resolvePath } from "../../kit/http/address.js";
import type { HttpRequest } from "../../kit/http/client.js";
import { type InputFile, readBytes } from "../../kit/input/read.js";
import { maskSecrets, type SecretTest } from "../../kit/output/mask.js";
import { cellText, flatten, formatJson } from "../../kit/values/json.js";

const MOST_UPLOAD_BYTES = 16 * 1024 * 1024;

export type Query = Record<string, string>;

/** One request to an appliance, without its credentials. */
export interface Call {
  /** What the request is for, starting with a verb: "Lock node 12". */
  purpose: string;
  method: string;
  /** The path under the API's base. */
  path: string;
  query?: Query;
  body?: unknown;
  /** Files to upload, by the name of their part. The fields of the body become the other parts. */
  files?: Readonly<Record<string, string>>;
  writes?: boolean;
}

export function urlOf(base: string, { path, query = {} }: Call): URL {
  const url = resolvePath(base, path);
  // The commas, semicolons and equals signs of a filter are not escaped, because the manual writes them so.
  const encode = (value: string): string => encodeURIComponent(value).replace(/%2C|%3B|%3D/g, decodeURIComponent);
  const pairs = Object.entries(query).map(([name, value]) => `${name}=${encode(value)}`);
  url.search = [url.search.slice(1), ...pairs].filter(Boolean).join("&");
  return url;
}

/** Encodes the body as JSON, or as a multipart form when there are files. */
export async function encodeBody(
  { body, files = {} }: Call,
  stdin: InputFile["stdin"],
): Promise<Pick<HttpRequest, "body" | "headers">> {
  if (Object.keys(files).length === 0) {
    return body === undefined ? {} : { body: formatJson(body), headers: { "content-type": "application/json" } };
  }
  const form = new FormData();
  for (const [name, path] of Object.entries(files)) {
    const bytes = await readBytes({ path, what: `the ${name} file`, mostBytes: MOST_UPLOAD_BYTES, stdin });
    if (bytes.length === 0) throw new UsageError(`The ${name} file ${path} is empty`);
    form.append(name, new Blob([new Uint8Array(bytes)]), basename(path));
  }
  for (const [name, value] of flatten(body ?? {})) form.append(name, cellText(value));
  const encoded = new Response(form);
  return { body: new Uint8Array(await encoded.arrayBuffer()), headers: Object.fromEntries(encoded.headers) };
}

/** The credentials anywhere in a JSON value, each with the name of its field. */
export function secretsIn(value: unknown, isSecret: SecretTest): [field: string, secret: string][] {
  const found: [string, string][] = [];
  maskSecrets(value, (key, holder, parent) => {
    const matches = isSecret(key, holder, parent);
    if (matches) found.push([key, cellText(holder[key])]);
    return matches;
  });
  return found;
}
