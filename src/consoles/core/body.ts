import { basename } from "node:path";
import type { Context } from "../../kit/context.js";
import { UsageError } from "../../kit/errors.js";
import type { HttpRequest } from "../../kit/http/client.js";
import { type BodyFlags, readBody } from "../../kit/input/body.js";
import { readBytes, readText } from "../../kit/input/read.js";
import { maskSecrets, type SecretTest } from "../../kit/output/mask.js";
import { cellText, flatten, formatJson, type JsonObject, tryJson } from "../../kit/values/json.js";
import { MASK } from "../../kit/values/secrets.js";
import type { Call, ConsoleContext } from "./context.js";

const MOST_SECRET_BYTES = 1024 * 1024;
const MOST_UPLOAD_BYTES = 16 * 1024 * 1024;

export interface BodySources extends BodyFlags {
  /** Each is `path=file`, or a path alone to ask for the value. */
  secret?: readonly string[];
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

/** `--data`, then the command's own fields, then `--set`, then `--secret`: each is laid over the last. */
export async function composeBody(
  ctx: ConsoleContext,
  { data, set = [], secret = [] }: BodySources,
  fields: JsonObject,
): Promise<unknown> {
  const assignments = [...Object.entries(fields).map(([name, value]) => `${name}=${formatJson(value)}`), ...set];
  for (const source of secret) {
    const [path = "", file] = source.split(/=(.*)/s);
    assignments.push(`${path}=${formatJson(await readSecret(ctx, path, file))}`);
  }
  const body = await readBody({ data, set: assignments }, ctx);
  checkSecrets(ctx, body, set, "--secret PATH=FILE, with --secret PATH to be asked for it, or in a --data file");
  return body;
}

/** The value of a secret field, from a file or else from a prompt. A dry run gets only its mask. */
export async function readSecret(ctx: ConsoleContext, path: string, file?: string): Promise<string> {
  const what = `the ${path} file`;
  const otherwise = new UsageError(`The secret field ${path} is needed, and there is no terminal to ask on`, {
    hint: `Pass --secret ${path}=FILE, where - is stdin.`,
  });
  if (file === undefined) return ctx.flags.dryRun ? MASK : ctx.prompt.secret({ message: `${path}:`, otherwise });
  // What stands in the place of the file may be the secret itself, typed by mistake.
  const shownAs = "given to --secret";
  const text = await readText({ path: file, what, shownAs, mostBytes: MOST_SECRET_BYTES, stdin: ctx.stdin });
  const trimmed = text.replaceAll("\r\n", "\n").replace(/[\r\n]\s*$/, "");
  if (trimmed === "") throw new UsageError(`The ${path} file ${shownAs} is empty`);
  if (trimmed !== trimmed.trim()) ctx.log.warn(`The ${path} starts or ends with a space, which is kept.`);
  // A key of several lines is not valid without its last line break, which a password must not have.
  const secret = trimmed.includes("\n") ? `${trimmed}\n` : trimmed;
  ctx.log.protect(secret);
  return ctx.flags.dryRun ? MASK : secret;
}

/** Refuses a secret that was typed on the command line, and a mask that would be stored in the place of one. */
export function checkSecrets(ctx: ConsoleContext, body: unknown, set: readonly string[], instead: string): void {
  const { isSecret } = ctx.product;
  const secrets = secretsIn(body, isSecret);
  for (const assignment of set) {
    const [path = "", text = ""] = assignment.split(/=(.*)/s);
    const field = path.replace(/^.*\./, "");
    const value = tryJson(text);
    const isOne = secrets.some(([name, secret]) => name === field && (secret === text || secret === value));
    if (!isOne && secretsIn({ [field]: value }, isSecret).length === 0) continue;
    throw new UsageError(`--set ${path} holds a secret, which the shell's history and other users can see`, {
      hint: `Give it with ${instead}.`,
    });
  }
  const [masked] = secrets.find(([, secret]) => secret === MASK) ?? [];
  if (masked === undefined || ctx.flags.dryRun) return;
  throw new UsageError(`The body has the mask ${MASK} for ${masked}, which would be stored as its value`, {
    hint: `Fetch the original with --show-secrets, or give it with ${instead}.`,
  });
}

/** JSON, or a multipart form when there are files. */
export async function encodeBody(
  { body, files = {} }: Call,
  stdin: Context["stdin"],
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
