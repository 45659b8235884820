import type { Context } from "../../kit/context.js";
import { UsageError } from "../../kit/errors.js";
import { guessValue } from "../../kit/input/body.js";
import { readText } from "../../kit/input/read.js";
import { MASK } from "../../kit/values/secrets.js";
import { secretsIn } from "./call.js";

const MOST_BYTES = 1024 * 1024;

/** Reads the value of a secret field from a file, or else asks for it. A dry run gets the mask instead of the value. */
export async function readSecret(ctx: Context, path: string, file?: string): Promise<string> {
  const what = `the ${path} file`;
  const otherwise = new UsageError(`The secret field ${path} is needed, and there is no terminal to ask on`, {
    hint: `Pass --secret ${path}=FILE, where - is stdin.`,
  });
  if (file === undefined) return ctx.flags.dryRun ? MASK : ctx.prompt.secret({ message: `${path}:`, otherwise });
  // The file's name is never shown, because the user may have typed the secret itself in its place.
  const shownAs = "given to --secret";
  const text = await readText({ path: file, what, shownAs, mostBytes: MOST_BYTES, stdin: ctx.stdin });
  const trimmed = text.replaceAll("\r\n", "\n").replace(/[\r\n]\s*$/, "");
  if (trimmed === "") throw new UsageError(`The ${path} file ${shownAs} is empty`);
  if (trimmed !== trimmed.trim()) ctx.log.warn(`The ${path} starts or ends with a space, which is kept.`);
  // A key of several lines needs its final line break, and a password must not have one.
  const secret = trimmed.includes("\n") ? `${trimmed}\n` : trimmed;
  ctx.log.protect(secret);
  return ctx.flags.dryRun ? MASK : secret;
}

/** Refuses a secret that was typed after `--set`, and a body in which a mask stands for a secret. */
export function checkSecrets(ctx: Context, body: unknown, set: readonly string[], instead: string): void {
  const { isSecret } = ctx.product;
  const secrets = secretsIn(body, isSecret);
  for (const assignment of set) {
    const [path = "", text = ""] = assignment.split(/=(.*)/s);
    const field = path.replace(/^.*\./, "");
    const value = guessValue(text);
    const isInBody = secrets.some(([name, secret]) => name === field && (secret === text || secret === value));
    if (!isInBody && secretsIn({ [field]: value }, isSecret).length === 0) continue;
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
