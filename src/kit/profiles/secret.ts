import { spawn } from "node:child_process";
import { AuthError, UsageError } from "../errors.js";
import { decodeText } from "../input/encoding.js";
import { type InputFile, readBytes, readText } from "../input/read.js";
import type { Product } from "../product.js";

const MOST_BYTES = 64 * 1024;

type SecretName = Product["secretName"];

/** The secret in text as it was saved or pasted. `origin` says where it came from; no error ever quotes it. */
export function cleanSecret(text: string, name: SecretName, origin: string): string {
  // Spaces can be part of a password, but never of a token.
  const secret = name === "token" ? text.trim().replace(/^"(.*)"$/, "$1") : text.replace(/^\ufeff|[\r\n]\s*$/g, "");
  if (secret === "") throw new AuthError(`The ${name} from ${origin} is empty`, { code: "no_credentials" });
  if (/[\r\n]/.test(secret)) {
    throw new UsageError(`The ${name} from ${origin} has more than one line`, { hint: `Give the ${name} alone.` });
  }
  if (name === "token" && /[^\x21-\x7e]/.test(secret)) {
    throw new UsageError(`The token from ${origin} holds a space or a character outside ASCII`, {
      hint: "Copy it again, with nothing around it.",
    });
  }
  return secret;
}

export async function readSecretFile(path: string, name: SecretName, stdin: InputFile["stdin"]): Promise<string> {
  // A name with no dot or slash may be the secret itself, typed by mistake.
  const shownAs = /^-$|[./\\]/.test(path) ? path : `given to --${name}-file`;
  const text = await readText({ path, what: `the ${name} file`, mostBytes: MOST_BYTES, stdin, shownAs });
  return cleanSecret(text, name, path === "-" ? "stdin" : path);
}

/** The first line that a shell command prints, as password managers keep notes below the secret. */
export async function runSecretCommand(command: string, name: SecretName): Promise<string> {
  // It may need the terminal to unlock, but must not eat data that is piped to us.
  const child = spawn(command, { shell: true, stdio: [process.stdin.isTTY ? "inherit" : "ignore", "pipe", "inherit"] });
  const exited = new Promise<number | null>((resolve) => child.on("close", resolve).on("error", () => resolve(null)));
  const what = `the output of the ${name} command`;
  const output = await readBytes({ path: "-", what, mostBytes: MOST_BYTES, stdin: () => child.stdout });
  const status = await exited;
  if (status !== 0) {
    throw new AuthError(`The ${name} command failed${status === null ? "" : ` with exit code ${status}`}`, {
      code: "no_credentials",
      hint: "Run it by itself to see why; a password manager may be locked.",
    });
  }
  return cleanSecret((await decodeText(output)).split("\n")[0] ?? "", name, `the ${name} command`);
}
