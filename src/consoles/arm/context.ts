import { AppError, UsageError } from "../../kit/errors.js";
import { bodyJson, bodyText, type HttpResponse, type StatusContext } from "../../kit/http/response.js";
import type { Product } from "../../kit/product.js";
import type { Settings } from "../../kit/profiles/settings.js";
import { oneOf } from "../../kit/program/define.js";
import type { Io } from "../../kit/terminal/io.js";
import { cellText, tryJson } from "../../kit/values/json.js";
import { type Call, urlOf } from "../core/call.js";
import { ConsoleContext } from "../core/context.js";
import { valueAt } from "../core/rows.js";
import { failedItems } from "./outcomes.js";
import { isSecret } from "./secrets.js";

export const AUTH_METHODS = ["basic", "azure"] as const;

const ARM: Product = {
  name: "tlex-arm",
  description: "Manage AudioCodes Routing Manager (ARM) 10.0: its alarms, topology, routing and settings",
  envPrefix: "TLEX_ARM",
  secretName: "password",
  basePath: (typed) => `${typed.replace(/\/ARM(\/v1)?$/i, "")}/ARM/v1`,
  extraSettings: ["user", "auth"],
  isSecret,
};

const HINTS = {
  401: 'Check the user and password, or that the Azure token has not expired. "tlex-arm login" stores new ones.',
  403: "Operators and security settings need the role SECURITY_ADMIN; other changes need ADMIN.",
  404: 'Check the id. If "--help" calls the route inferred, try its other form with "tlex-arm api".',
  409: "ARM answers this for an unknown id, a name that is taken, bad input, and an object that is in use or busy.",
};

export function usesAzure({ auth = "basic" }: Settings["extra"]): boolean {
  return oneOf(AUTH_METHODS)(auth) === "azure";
}

export class ArmContext extends ConsoleContext {
  readonly system = "ARM";
  #authorization: Promise<string> | undefined;

  constructor(io: Io) {
    super(ARM, io);
  }

  // An Azure token takes the place of the password, so that the kit reads, guards and stores it like one.
  override flag(name: string): unknown {
    return (name === "passwordFile" ? this.flags.azureTokenFile : undefined) ?? super.flag(name);
  }

  override given(setting: string): string | undefined {
    const prefersPassword = this.flags.passwordFile !== undefined || this.flags.auth === "basic";
    const token = prefersPassword ? undefined : super.given("azureToken");
    if (setting === "auth" && (token ?? this.flags.azureTokenFile) !== undefined) return "azure";
    // A user and a password mean a basic login, even when the profile was made for Azure.
    const hasPassword = (this.flags.passwordFile ?? super.given("password")) !== undefined;
    if (setting === "auth" && hasPassword && super.given("user")) return super.given("auth") ?? "basic";
    return (setting === "password" ? token : undefined) ?? super.given(setting);
  }

  async verify(settings: Settings): Promise<string> {
    const role = cellText(valueAt(await this.#logIn(settings), "role"));
    return role ? `Your role is ${role}.` : "ARM accepts the credentials.";
  }

  /** Refuses a DELETE with an empty filter, which might delete the whole collection. */
  vet({ method, path }: Call): void {
    const filter = new URLSearchParams(path.replace(/^[^?]*/, "")).get("filter");
    if (method !== "DELETE" || filter === null || !/^\(?(\w+[=~])?[\s;]*\)?$/.test(filter)) return;
    throw new UsageError("The filter of this DELETE names nothing", { hint: "Write it like filter=(id=1;2)." });
  }

  /** A bulk call answers 200 even when some of its items failed. */
  override judge(response: HttpResponse): void {
    const failures = failedItems(tryJson(bodyText(response)));
    if (failures === undefined) return;
    throw new AppError(failures, {
      code: "items_failed",
      hint: "Any others were done. Repeat the command for the failed ids alone.",
    });
  }

  protected async authenticated(settings: Settings, call: Call): Promise<HttpResponse> {
    this.#authorization ??= this.#authorize(settings);
    // A sync is a GET that must not be retried. This check also covers one that is sent with `api`.
    const writes = /\/sync\/?$/.test(urlOf(settings.url, call).pathname) || call.writes;
    return this.transmit(settings, { ...call, writes }, { headers: { authorization: await this.#authorization } });
  }

  protected explain(response: HttpResponse): Omit<StatusContext, "action"> {
    return { hints: HINTS, reason: failedItems(tryJson(bodyText(response))) };
  }

  async #authorize(settings: Settings): Promise<string> {
    if (!usesAzure(settings.extra)) return this.#basic(settings);
    const token = cellText(valueAt(await this.#logIn(settings), "token")).replace(/^Bearer /i, "");
    if (token === "") {
      throw new AppError("The answer to the Azure login holds no token", {
        code: "bad_response",
        hint: 'Check the Azure settings of ARM, or log in with a password: "tlex-arm login --auth basic".',
      });
    }
    this.log.protect(token);
    return `Bearer ${token}`;
  }

  #basic(settings: Settings): string {
    const user = this.userOf(settings);
    if (user.includes(":")) {
      throw new UsageError("The user holds a colon", { hint: "Give the name alone, and the password in a file." });
    }
    const credentials = Buffer.from(`${user}:${settings.secret}`).toString("base64");
    this.log.protect(credentials);
    return `Basic ${credentials}`;
  }

  async #logIn(settings: Settings): Promise<unknown> {
    const isAzure = usesAzure(settings.extra);
    const call = {
      purpose: isAzure ? "Log in with the Azure token" : `Log in as ${this.userOf(settings)}`,
      method: "POST",
      path: isAzure ? "/login/microsoft/authentication/token" : "/login",
      body: isAzure
        ? { accessToken: settings.secret.trim(), authenticationType: "ACCESS_TOKEN" }
        : { userName: this.userOf(settings), password: settings.secret },
      writes: false,
    };
    const proof = isAzure ? {} : { headers: { authorization: this.#basic(settings) } };
    return bodyJson(this.accept(call, await this.transmit(settings, call, proof)));
  }
}
