import { spawn } from "node:child_process";
import { AuthError, UsageError } from "../errors.js";
import { decodeText } from "../input/encoding.js";
import { type InputFile, readBytes, readText } from "../input/read.js";
import type { Product } from "../product.js";
import { onAbort } from "../timers.js";
import { MASK } from "../values/secrets.js";
import { secretInside } from "./saved-forms.js";

const MOST_BYTES = 64 * 1024;

/** The secret in text as it was saved or pasted. `origin` says where the text came from; no error quotes the text. */
export function cleanSecret(saved: string, product: Product, origin: string): string {
  const name = product.secretName;
  const text = secretInside(saved, product, origin) ?? saved;
  // Spaces can be part of a password, but never of a token.
  const secret =
    name === "token" ? text.trim().replace(/^(["'])(.*)\1$/, "$2") : text.replace(/^\ufeff|[\r\n]\s*$/g, "");
  if (secret === "") throw new AuthError(`The ${name} from ${origin} is empty`, { code: "no_credentials" });
  if (/[\r\n]/.test(secret)) {
    throw new UsageError(`The ${name} from ${origin} has more than one line`, { hint: `Give the ${name} alone.` });
  }
  if (name === "token" && /[^\x21-\x7e]/.test(secret)) {
    throw new UsageError(`The token from ${origin} holds a space or a character outside ASCII`, {
      hint: "Copy it again, with nothing around it.",
    });
  }
  if (name === "token" && secret === MASK) {
    throw new UsageError(`The token from ${origin} is masked`, { hint: "Save it again, with --show-secrets." });
  }
  return secret;
}

export async function readSecretFile(path: string, product: Product, stdin: InputFile["stdin"]): Promise<string> {
  const name = product.secretName;
  // A name with no dot or slash may be the secret itself, typed by mistake.
  const shownAs = /^-$|[./\\]/.test(path) ? path : `given to --${name}-file`;
  const text = await readText({ path, what: `the ${name} file`, mostBytes: MOST_BYTES, stdin, shownAs });
  return cleanSecret(text, product, path === "-" ? "stdin" : path);
}

/**
 * Runs a shell command and returns the secret that it prints. Pass a signal to run it in the background, without the
 * terminal.
 */
export async function runSecretCommand(command: string, product: Product, signal?: AbortSignal): Promise<string> {
  const name = product.secretName;
  // A password manager may need the terminal to unlock, but it must not read data that is piped to this program.
  const stdin = process.stdin.isTTY && !signal ? "inherit" : "ignore";
  const child = spawn(command, { shell: true, stdio: [stdin, "pipe", "inherit"], signal });
  const release = onAbort(signal, () => child.stdout.destroy());
  child.on("close", release);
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
  const text = await decodeText(output);
  // Password managers print notes below the secret, so only the first line counts, unless it starts JSON or settings.
  const [first = ""] = text.split("\n");
  const isDocument = (name === "token" && /^\s*[{[#]/.test(first)) || first.includes(`${product.envPrefix}_`);
  return cleanSecret(isDocument ? text : first, product, `the ${name} command`);
}
