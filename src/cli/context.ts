import { resolve } from "node:path";
import { apiBasePath } from "../api/address.js";
import type { TlexClient } from "../api/client.js";
import type { SecurityMode, SessionType } from "../api/types.js";
import { Context, type GlobalFlags } from "../kit/context.js";
import { AppError, UsageError } from "../kit/errors.js";
import type { Product } from "../kit/product.js";
import type { Settings } from "../kit/profiles/settings.js";
import { findProfile, type ProfileStore } from "../kit/profiles/store.js";
import type { Io } from "../kit/terminal/io.js";
import type { Registry } from "../stream/selection.js";
import { Names } from "./input/names.js";

const TLEX: Product = {
  name: "tlex",
  description:
    "See, check and record what Dutch traffic light controllers (TLCs, iVRIs) send through UDAP and TLEX. Add --demo to try it with no account",
  envPrefix: "TLEX",
  secretName: "token",
  basePath: apiBasePath,
  extraSettings: ["domain", "names"],
  // A session's token is its name, and is worthless once used; an authorization's token is the credential.
  isSecret: (key, holder, parent) =>
    key === "token"
      ? "authorization" in holder
      : key === "authorization"
        ? parent === "details"
        : /^(password|secret)$/i.test(key),
};

const DEMO_ROLES = { Monitor: "MONITOR_ADMIN", Broker: "BROKER_ADMIN", TLC: "TLC_ADMIN" } as const;

interface TlexFlags extends GlobalFlags {
  demo?: boolean;
  security?: SecurityMode;
}

/** The kit's context, with the API client, the names of TLCs and `--demo`. */
export class TlexContext extends Context {
  declare flags: TlexFlags;
  /** The family that the command acts in, so that `--demo` can give it a token that may. */
  actsAs: SessionType = "Monitor";
  #api: Promise<TlexClient> | undefined;
  #registry: Promise<Registry> | undefined;
  #names: Promise<Names> | undefined;

  constructor(io: Io) {
    super(TLEX, io);
  }

  override get profiles(): ProfileStore {
    if (this.flags.demo) throw new UsageError("--demo reads and writes no profile", { hint: "Leave out --demo." });
    return super.profiles;
  }

  override given(setting: string): string | undefined {
    const value = super.given(setting);
    // A profile stores this path, and is later used from other folders.
    return setting === "names" && value ? resolve(value) : value;
  }

  /** The names of TLCs. A file that only a variable or a profile names may be unusable without ending the command. */
  async names({ needed = false } = {}): Promise<Names> {
    this.#names ??= this.#readNames(needed || this.flags.names !== undefined);
    const names = await this.#names;
    if (names.file !== undefined || !needed) return names;
    throw new UsageError("--where selects by a column of the names file, and there is none", {
      hint: "Pass --names with a sheet or GeoJSON that has a row for each TLC.",
    });
  }

  async #readNames(mustWork: boolean): Promise<Names> {
    const path = super.given("names") ?? (await this.#storedNamesPath());
    if (!path) return new Names();
    try {
      return await (await import("./input/lists/names-file.js")).readNames(path, (text) => this.log.warn(text));
    } catch (error) {
      if (mustWork || !(error instanceof AppError)) throw error;
      this.log.warn(`TLCs are shown without their names. ${error.message}.`);
      return new Names();
    }
  }

  /** Reads only the profile, so that a command on captures runs no token command and needs no credentials. */
  async #storedNamesPath(): Promise<string | undefined> {
    if (this.flags.demo) return undefined;
    const stored = await this.profiles.read().catch(() => undefined);
    return stored && findProfile(stored, this.given("profile") ?? stored.current ?? "")?.settings?.names;
  }

  api(): Promise<TlexClient> {
    this.#api ??= this.settings().then((settings) => this.clientFor(settings));
    return this.#api;
  }

  async clientFor({ url, secret, ca, pin }: Settings): Promise<TlexClient> {
    const { TlexClient } = await import("../api/client.js");
    // The settings have already refused http: where it is not allowed.
    const client = new TlexClient({ ...this.httpOptions({ ca, pin }), url, token: secret, allowHttp: true });
    this.defer(() => client.close());
    return client;
  }

  registry(): Promise<Registry> {
    this.#registry ??= import("../stream/selection.js").then(async ({ readRegistry }) =>
      readRegistry(await this.api()),
    );
    return this.#registry;
  }

  /** Makes the next call of `registry` ask the service again. */
  forgetRegistry(): void {
    this.#registry = undefined;
  }

  async domain(): Promise<string> {
    const { domain } = (await this.settings()).extra;
    return domain ?? (await import("../stream/selection.js")).domainOf(await this.registry());
  }

  protected override async loadSettings(): Promise<Settings> {
    if (!this.flags.demo) return super.loadSettings();
    const { startSandbox } = await import("../sandbox/sandbox.js");
    const sandbox = await startSandbox({ logsControllers: true });
    this.defer(() => sandbox.close());
    return {
      url: sandbox.url,
      secret: sandbox.tokens[DEMO_ROLES[this.actsAs]],
      secretOrigin: "--demo",
      ca: this.flags.security === "TLSv1.2" ? await sandbox.certificate() : undefined,
      extra: { domain: sandbox.domain },
    };
  }
}
