import { pathSegment } from "../kit/http/address.js";
import { isObject } from "../kit/values/json.js";
import { neededRoles } from "./roles.js";
import { withUsualNames } from "./spellings.js";
import type { Transport } from "./transport.js";
import type { SessionLog } from "./types.js";

const KEYS = ["token"] as const;

export class Logs {
  constructor(private readonly transport: Transport) {}

  /** The logs of the domain's sessions in a period, given as dates or UTC milliseconds. */
  async list(period: { from: Date | number; until: Date | number }): Promise<SessionLog[]> {
    const query = { from: queryTime(period.from), until: queryTime(period.until) };
    const call = { path: "sessionlogs", query, action: "list session logs", needs: neededRoles("logs") };
    return (await this.transport.many<SessionLog>(KEYS, call)).map(inUsualForm);
  }

  async get(token: string): Promise<SessionLog> {
    const log = await this.transport.one<SessionLog>(KEYS, {
      path: `sessionlogs/${pathSegment(token)}`,
      action: "get the session's log",
      needs: neededRoles("logs"),
      missing: 'See "tlex logs list" for the tokens of recent sessions.',
    });
    return inUsualForm(log);
  }
}

function queryTime(time: Date | number): string {
  return new Date(time).toISOString().replace(".000Z", "Z");
}

function inUsualForm(log: SessionLog): SessionLog {
  const result = convert(withUsualNames(log), ["created", "connected", "ended"]);
  if (Array.isArray(log.tlcScopeHistory)) {
    result.tlcScopeHistory = log.tlcScopeHistory.filter(isObject).map((change) => convert(change, ["timestamp"]));
  }
  return result;
}

function convert<T extends Record<string, unknown>>(holder: T, fields: readonly string[]): T {
  const present = fields.filter((field) => field in holder);
  return { ...holder, ...Object.fromEntries(present.map((field) => [field, isoTime(holder[field])])) };
}

/** Times come as epoch milliseconds or as ISO text. Any other value is kept as the service sent it. */
function isoTime(value: unknown): unknown {
  if (typeof value !== "number" && (typeof value !== "string" || value.endsWith("Z"))) return value;
  const text = String(value);
  const date = new Date(/^\d+$/.test(text) ? Number(text) : /T[\d:.]+$/.test(text) ? `${text}Z` : text);
  return Number.isNaN(date.getTime()) ? value : date.toISOString();
}
