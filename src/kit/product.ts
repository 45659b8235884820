import { UsageError } from "./errors.js";
import type { SecretTest } from "./output/mask.js";

/** What the kit needs to know about the command line that is built on it. */
export interface Product {
  /** The executable, which also names the file of its profiles. */
  name: string;
  description: string;
  /** `TLEX` gives `TLEX_URL`, `TLEX_PROFILE` and so on. */
  envPrefix: string;
  /** What its credential is called; this gives `--token-file` and `TLEX_TOKEN`, or the same for a password. */
  secretName: "token" | "password";
  /** Works out the API's path from the path that the user typed, which comes without a trailing slash. */
  basePath(typedPath: string): string;
  /** Further global settings: each is a flag, a variable and a field of a profile. `domain` gives `--domain`. */
  extraSettings: readonly string[];
  isSecret: SecretTest;
}

/** The variable of a setting: `caFile` gives `TLEX_CA_FILE`. */
export function variableName(product: Product, setting: string): string {
  return `${product.envPrefix}_${setting.replace(/[A-Z]/g, "_$&").toUpperCase()}`;
}

/** The error for a missing setting when there is no terminal to ask on. */
export function notGiven(product: Product, what: string, flag: string, setting: string): UsageError {
  return new UsageError(`No ${what} given, and no terminal to ask on`, {
    hint: `Pass ${flag}, or set ${variableName(product, setting)}.`,
  });
}
