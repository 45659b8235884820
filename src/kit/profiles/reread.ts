import { stat } from "node:fs/promises";
import { readSecretFile, runSecretCommand } from "./secret.js";
import type { SettingSources, Settings } from "./settings.js";
import { findProfile } from "./store.js";

/**
 * Reads the secret again from the file, profile or command that `settings` took it from, for a long run whose secret
 * was replaced. Resolves with `undefined` for a source that cannot change, such as a variable, a pipe or a prompt.
 */
export async function rereadSecret(
  sources: SettingSources,
  settings: Settings,
  signal: AbortSignal,
): Promise<string | undefined> {
  const secret = await readAgain(sources, settings, signal);
  if (secret) sources.log.protect(secret);
  return secret;
}

async function readAgain(
  sources: SettingSources,
  { url, secretOrigin, profile }: Settings,
  signal: AbortSignal,
): Promise<string | undefined> {
  const { product } = sources;
  const file = sources.flag(`${product.secretName}File`);
  if (typeof file === "string") {
    const isRegular = file !== "-" && (await stat(file).catch(() => undefined))?.isFile();
    return isRegular ? readSecretFile(file, product, undefined) : undefined;
  }
  if (!profile || secretOrigin !== `profile ${profile.name}`) return undefined;
  const stored = findProfile(await sources.profiles.read(), profile.name);
  // A profile's secret is sent only to the URL that is stored with it.
  if (stored?.url !== url) return undefined;
  return stored.secretCommand ? runSecretCommand(stored.secretCommand, product, signal) : stored.secret;
}
