import { lookup } from "node:dns/promises";
import { isIP } from "node:net";
import { probeAccess } from "../../api/access.js";
import { neededRoles } from "../../api/roles.js";
import { AppError, errorMessage } from "../../kit/errors.js";
import { withoutBrackets } from "../../kit/http/address.js";
import { HttpClient } from "../../kit/http/client.js";
import type { HttpResponse } from "../../kit/http/response.js";
import { formatDuration } from "../../kit/values/duration.js";
import { listChoices, listSome } from "../../kit/values/text.js";
import { isRecord } from "../../records/batch.js";
import { resolveSelection } from "../../stream/selection.js";
import { subscribeTo } from "../../stream/subscription.js";
import type { TlexContext } from "../context.js";
import { streamProxyEnv } from "../source/stream-proxy.js";

type Outcome = { status: "ok" | "warning" | "failed" | "skipped"; detail: string; remedy?: string };

export type Checkup = { check: string } & Outcome;

// The limit of the specification's examples; a session states its own, but only once it exists.
const USUAL_CLOCK_LIMIT_MS = 3000;
// The Date header counts whole seconds.
const DATE_RESOLUTION_MS = 1000;
const STREAM_WAIT_MS = 5000;
const STREAM_CUT_REMEDY =
  "The stream opened and was then cut. \"tlex logs list --since 10m\" has the service's reason. If it gives none, ask whether a firewall or proxy ends connections to the stream's port.";

/** Runs the checks in order. One that cannot be judged after an earlier failure is skipped. */
export async function* diagnose(ctx: TlexContext, tlcs: readonly string[] | undefined): AsyncGenerator<Checkup> {
  const doctor = new Doctor(ctx);
  const checks: [name: string, needs: string | undefined, run: () => Promise<Outcome>][] = [
    ["settings", undefined, () => doctor.settings()],
    ["dns", "settings", () => doctor.nameLookup()],
    ["connect", "dns", () => doctor.connection()],
    ["tls", "connect", () => doctor.tls()],
    ["token", "tls", () => doctor.token()],
    ["role", "token", () => doctor.role()],
    ["clock", "tls", () => doctor.clock()],
  ];
  if (tlcs) checks.push(["stream", "token", () => doctor.stream(tlcs)]);
  const passed = new Set<string | undefined>([undefined]);
  for (const [check, needs, run] of checks) {
    const outcome: Outcome = passed.has(needs)
      ? await run().catch(failure)
      : { status: "skipped", detail: "An earlier check failed" };
    if (passed.has(needs) && outcome.status !== "failed") passed.add(check);
    yield { check, ...outcome, detail: ctx.log.redact(outcome.detail) };
  }
}

function failure(error: unknown): Outcome {
  const remedy = error instanceof AppError ? error.hint : undefined;
  return {
    status: "failed",
    detail: errorMessage(error),
    remedy: remedy ?? "Run again with --verbose to see each request.",
  };
}

function ok(detail: string): Outcome {
  return { status: "ok", detail };
}

/** A request with no token, and when its answer was probably made. */
interface Knock {
  response: HttpResponse;
  at: number;
  tookMs: number;
}

class Doctor {
  #knocked: Promise<Knock> | undefined;
  #access: ReturnType<typeof probeAccess> | undefined;

  constructor(private readonly ctx: TlexContext) {}

  async settings(): Promise<Outcome> {
    const { url, secretOrigin } = await this.ctx.settings();
    return ok(`${url}, with the token from ${secretOrigin}`);
  }

  async nameLookup(): Promise<Outcome> {
    const { hostname } = await this.#url();
    if (isIP(withoutBrackets(hostname))) return ok(`${hostname} needs no lookup`);
    // Behind a proxy, this machine need not be able to look the name up. So only a failed request counts.
    await this.#failsWith("dns");
    const found = await lookup(hostname).catch(() => undefined);
    return ok(found ? `${hostname} is ${found.address}` : `${hostname} is left to the proxy`);
  }

  async connection(): Promise<Outcome> {
    const { host } = await this.#url();
    await this.#knock().catch((error: unknown) => {
      if (!(error instanceof AppError && error.code === "tls")) throw error;
    });
    return ok(`${host} answers`);
  }

  async tls(): Promise<Outcome> {
    await this.#failsWith("tls");
    const isPlain = (await this.#url()).protocol === "http:";
    return isPlain
      ? { status: "skipped", detail: "The URL is http:, so nothing is encrypted" }
      : ok(`The certificate is ${(await this.ctx.settings()).pin ? "the pinned one" : "trusted"}`);
  }

  async token(): Promise<Outcome> {
    await this.#probe();
    return ok("The service accepts the token");
  }

  async role(): Promise<Outcome> {
    const { abilities, roles } = await this.#probe();
    const detail = `The token may ${abilities.join(", ")}${roles.length > 0 ? `, like ${listChoices(roles)}` : ""}`;
    if (abilities.includes("use sessions")) return ok(detail);
    return { status: "warning", detail: `${detail}; it cannot stream`, remedy: neededRoles("sessions") };
  }

  async clock(): Promise<Outcome> {
    const { response, at, tookMs } = await this.#knock();
    const offset = at - (Date.parse(String(response.headers.date)) + DATE_RESOLUTION_MS / 2);
    if (Number.isNaN(offset)) return { status: "skipped", detail: "The service does not tell its time" };
    const certain = Math.abs(offset) - (DATE_RESOLUTION_MS + tookMs) / 2;
    if (certain < DATE_RESOLUTION_MS) return ok("The clock agrees with the service's, to about a second");
    return {
      status: certain > USUAL_CLOCK_LIMIT_MS ? "failed" : "warning",
      detail: `This machine is ${formatDuration(Math.abs(offset))} ${offset > 0 ? "ahead of" : "behind"} the service`,
      remedy: `Synchronise the clock with NTP. Streams are usually cut beyond ${formatDuration(USUAL_CLOCK_LIMIT_MS)}.`,
    };
  }

  async stream(tlcs: readonly string[]): Promise<Outcome> {
    const { ctx } = this;
    const options = {
      tlcs,
      type: ctx.actsAs,
      domain: await ctx.domain(),
      securityMode: ctx.flags.security,
      maxRetries: 0,
      proxyEnv: streamProxyEnv(ctx),
    };
    const registry = await ctx.registry();
    const subscription = await subscribeTo(await ctx.api(), resolveSelection(options, registry), registry, options);
    const timer = setTimeout(() => void subscription.close(), STREAM_WAIT_MS);
    try {
      for await (const batch of subscription) {
        const record = batch.find(isRecord);
        if (record) return ok(`Connected, and received a ${record.type} from ${record.tlc}`);
      }
    } catch (error) {
      throw error instanceof AppError ? error.restate(error.message, { hint: STREAM_CUT_REMEDY }) : error;
    } finally {
      clearTimeout(timer);
    }
    return {
      status: "warning",
      detail: `Connected, but ${listSome(subscription.tlcs)} sent nothing in ${formatDuration(STREAM_WAIT_MS)}`,
      remedy: 'Many registered TLCs are silent. Try another, or see "tlex logs list --type tlc".',
    };
  }

  async #url(): Promise<URL> {
    return new URL(`${(await this.ctx.settings()).url}/tlcs`);
  }

  #knock(): Promise<Knock> {
    this.#knocked ??= (async () => {
      const http = new HttpClient(this.ctx.httpOptions(await this.ctx.settings()));
      this.ctx.defer(() => http.close());
      const started = Date.now();
      const response = await http.send({ method: "GET", url: await this.#url(), retries: false });
      return { response, at: (started + Date.now()) / 2, tookMs: Date.now() - started };
    })();
    return this.#knocked;
  }

  async #failsWith(code: string): Promise<void> {
    await this.#knock().catch((error: unknown) => {
      if (error instanceof AppError && error.code === code) throw error;
    });
  }

  #probe(): ReturnType<typeof probeAccess> {
    this.#access ??= this.ctx.api().then(probeAccess);
    return this.#access;
  }
}
