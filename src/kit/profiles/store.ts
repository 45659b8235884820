import { chmodSync, existsSync, mkdirSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import type Conf from "conf";
import envPaths from "env-paths";
import type { Environment } from "../environment.js";
import { AppError, errorCode, fileProblem, NotFoundError, UsageError } from "../errors.js";
import { isObject } from "../values/json.js";
import { didYouMean, quote } from "../values/text.js";

const FORMAT_VERSION = 1;

export interface Profile {
  url: string;
  secret?: string;
  /** A shell command that prints the secret, so that a password manager can hold it. */
  secretCommand?: string;
  caFile?: string;
  /** The SHA-256 fingerprint of the only certificate to accept. */
  pin?: string;
  allowHttp?: boolean;
  /** The product's own settings, such as a domain or a user. */
  settings?: Record<string, string>;
}

export type Profiles = {
  version: number;
  current?: string;
  profiles: Record<string, Profile>;
};

/**
 * In the file, a pinned profile keeps its secret beside the pin. A release that knows nothing of pins then finds no
 * secret, and so cannot send it to a server with another certificate. That release can still use the other profiles.
 */
interface StoredProfile extends Profile {
  pinned?: { sha256: string } & Pick<Profile, "secret" | "secretCommand">;
}

function toStored(profile: Profile): StoredProfile {
  const { pin, secret, secretCommand, ...rest } = profile;
  return pin === undefined ? profile : { ...rest, pinned: { sha256: pin, secret, secretCommand } };
}

function fromStored({ pinned, ...profile }: StoredProfile): Profile {
  return pinned
    ? { ...profile, pin: pinned.sha256, secret: pinned.secret, secretCommand: pinned.secretCommand }
    : profile;
}

function convert(file: Profiles, each: (profile: StoredProfile) => StoredProfile): Profiles {
  const entries = Object.entries(file.profiles).map(([name, profile]) => [name, each(profile)]);
  return { ...file, profiles: Object.fromEntries(entries) };
}

export function parseProfileName(name: string): string {
  if (/^[\p{L}\d][\p{L}\d._@-]{0,63}$/u.test(name)) return name;
  throw new UsageError(`${quote(name)} cannot name a profile`, { hint: "Use letters, digits, dots and dashes." });
}

export function findProfile({ profiles }: Profiles, name: string): Profile | undefined {
  return Object.hasOwn(profiles, name) ? profiles[name] : undefined;
}

/** The profiles of one product, in a file that only its owner can read. */
export class ProfileStore {
  readonly path: string;
  readonly #directory: string;

  constructor(
    private readonly productName: string,
    env: Environment,
  ) {
    this.#directory = resolve(env.TLEX_CONFIG_DIR || envPaths("tlex", { suffix: "" }).config);
    this.path = join(this.#directory, `${productName}.json`);
  }

  async read(): Promise<Profiles> {
    return existsSync(this.path) ? (await this.#open()).profiles : { version: FORMAT_VERSION, profiles: {} };
  }

  require(stored: Profiles, name: string): Profile {
    const profile = findProfile(stored, name);
    if (profile) return profile;
    const { productName } = this;
    throw new NotFoundError(`There is no profile ${quote(name)}`, {
      hint: `${didYouMean(name, Object.keys(stored.profiles))}See "${productName} profiles list", or add it with "${productName} login".`,
    });
  }

  /** Changes the file under a lock. conf takes no lock itself, so concurrent writers would drop each other's changes. */
  async update(change: (stored: Profiles) => void): Promise<void> {
    const { lock } = await import("proper-lockfile");
    let release: (() => Promise<void>) | undefined;
    try {
      this.#makeDirectory();
      // The lock of a killed process expires after ten seconds, so the retries go on for longer than that.
      release = await lock(this.path, { realpath: false, retries: { retries: 300, minTimeout: 20, maxTimeout: 100 } });
      const { conf, profiles } = await this.#open();
      change(profiles);
      conf.store = convert(profiles, toStored);
    } catch (error) {
      throw error instanceof AppError ? error : this.#failure("write", fileProblem(error));
    } finally {
      await release?.();
    }
  }

  #makeDirectory(): void {
    mkdirSync(this.#directory, { recursive: true, mode: 0o700 });
    // A folder that also holds other things, such as a home folder, keeps its permissions.
    if (readdirSync(this.#directory).every((name) => name.startsWith("tlex"))) chmodSync(this.#directory, 0o700);
  }

  async #open(): Promise<{ conf: Conf<Profiles>; profiles: Profiles }> {
    const { default: Conf } = await import("conf");
    const isNew = !existsSync(this.path);
    let conf: Conf<Profiles>;
    let stored: unknown;
    try {
      conf = new Conf<Profiles>({
        cwd: this.#directory,
        configName: this.productName,
        configFileMode: 0o600,
        accessPropertiesByDotNotation: false,
        deserialize: (text) => JSON.parse(text.replace(/^\ufeff/, "")),
      });
      stored = isNew ? { version: FORMAT_VERSION, profiles: {} } : conf.store;
    } catch (error) {
      // The parser's message quotes the file, secrets included, so it is not shown.
      throw this.#failure("read", errorCode(error) ? fileProblem(error) : "it is corrupt (not valid JSON)");
    }
    if (isObject(stored) && typeof stored.version === "number" && stored.version > FORMAT_VERSION) {
      throw this.#failure(
        "read",
        `it has format version ${stored.version}, from a newer release`,
        "Upgrade to use it.",
      );
    }
    if (!isProfiles(stored)) throw this.#failure("read", "it is corrupt (not a list of profiles)");
    return { conf, profiles: convert(stored, fromStored) };
  }

  #failure(verb: string, why: string, hint = "Repair it, or move it away and log in again."): AppError {
    return new AppError(`Cannot ${verb} the profiles in ${this.path}: ${why}`, {
      code: "profiles_unusable",
      hint: `The file was left as it is. ${hint}`,
    });
  }
}

function isProfiles(value: unknown): value is Profiles {
  if (!isObject(value) || value.version !== FORMAT_VERSION || !isObject(value.profiles)) return false;
  return areTexts([value.current]) && Object.values(value.profiles).every(isProfile);
}

function isProfile(value: unknown): boolean {
  if (!isObject(value) || typeof value.url !== "string") return false;
  const { secret, secretCommand, caFile, pin, pinned = { sha256: "" }, settings = {} } = value;
  if (!isObject(pinned) || typeof pinned.sha256 !== "string" || !areTexts(Object.values(pinned))) return false;
  return isObject(settings) && areTexts([secret, secretCommand, caFile, pin, ...Object.values(settings)]);
}

function areTexts(values: readonly unknown[]): boolean {
  return values.every((value) => value === undefined || typeof value === "string");
}
