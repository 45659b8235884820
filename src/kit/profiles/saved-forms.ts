import { UsageError } from "../errors.js";
import { type Product, variableName } from "../product.js";
import { isObject, tryJson } from "../values/json.js";

// A setting as .env files, systemd, sh, cmd, PowerShell and fish write it. Group 1 is the name, and group 2 the value.
const SETTINGS = [
  /^(?:set +|Environment=)"(\w+)=(.*)"$/i,
  /^(?:export +|set +|Environment=|\$env:)?(\w+) *= *(.*)$/i,
  /^set +-\w+ +(\w+) +(.*)$/,
];

/**
 * Finds the secret in text that holds more than the secret: a file of settings, or the JSON of a created token.
 * Returns `undefined` for any other text. `origin` says where the text came from; no error quotes the text.
 */
export function secretInside(text: string, product: Product, origin: string): string | undefined {
  const { secretName } = product;
  const variable = variableName(product, secretName);
  const settings = text.split(/[\r\n]+/).flatMap(settingOn);
  // As in a shell, the last assignment counts.
  const setting = settings.findLast(({ name }) => name === variable);
  if (setting) return setting.value;
  // Almost any text can be a password, so only the exact variable marks a file of settings.
  if (secretName === "password") return undefined;
  const trimmed = text.trim();
  if (/^[{[]/.test(trimmed)) return tokenInJson(trimmed, origin);
  if (!settings.some(({ name, value }) => /[^=]/.test(value) && /^[A-Z\d]*_[A-Z\d_]+$|^token$/i.test(name))) return;
  throw new UsageError(`The text from ${origin} is a list of settings, and ${variable} is not among them`, {
    hint: `Give the token alone, or a line with ${variable}= and the token.`,
  });
}

function settingOn(line: string): { name: string; value: string }[] {
  const [, name, rest = ""] = SETTINGS.map((form) => form.exec(line.trim())).find(Boolean) ?? [];
  const [, , quoted] = /^(["'])(.*)\1;?(?:\s+#.*)?$/.exec(rest) ?? [];
  return name === undefined ? [] : [{ name, value: quoted ?? rest.replace(/\s+#.*/, "") }];
}

function tokenInJson(text: string, origin: string): string {
  const json = tryJson(text);
  const items: unknown[] = Array.isArray(json) ? json : [json];
  const [only] = items;
  if (items.length === 1 && isObject(only) && typeof only.token === "string") return only.token;
  let problem = 'is JSON without a "token" field';
  if (json === undefined) problem = "starts like JSON, but is not valid JSON";
  else if (items.length > 1) problem = `is a JSON list of ${items.length} items`;
  throw new UsageError(`The text from ${origin} ${problem}`, { hint: "Give one token, alone or as a JSON object." });
}
