import * as v from "valibot";
import { type Authorization, DOMAIN } from "../exchange/directory.js";
import type { Exchange } from "../exchange/exchange.js";
import { requestedDetails, type Session } from "../exchange/session.js";
import { familyOf } from "../roles.js";
import { type Call, found, HttpError, parse, type Route } from "./route.js";

const TIME_RULE = "expected an ISO 8601 time that ends in Z";
const UtcTime = v.pipe(
  v.string(),
  v.isoTimestamp(TIME_RULE),
  v.endsWith("Z", TIME_RULE),
  v.check((text) => new Date(text).toJSON()?.startsWith(text.slice(0, 10)), "no such date"),
  v.transform((text) => Date.parse(text)),
);
const Range = v.object({ from: UtcTime, until: UtcTime });

export function logRoutes(exchange: Exchange): Route[] {
  function list({ caller, query }: Call): object[] {
    const { from, until } = parse(Range, Object.fromEntries(query));
    if (from > until) throw new HttpError(400, "from is later than until");
    return [...exchange.logs.values()]
      .filter((log) => maySee(caller, log) && log.created <= until && (log.ended ?? from) >= from)
      .map(view);
  }

  function get({ caller, id }: Call): object {
    const log = exchange.logs.get(id);
    return view(found(log && maySee(caller, log) ? log : undefined, "Session log"));
  }

  return [
    { method: "GET", path: "/sessionlogs", needs: "read session logs", handle: list },
    { method: "GET", path: "/sessionlogs/:id", needs: "read session logs", handle: get },
  ];
}

/** Monitors oversee the whole domain. */
function maySee(caller: Authorization, session: Session): boolean {
  return familyOf(caller.role) === "Monitor" || caller.account === session.account;
}

function view(session: Session): object {
  return {
    token: session.token,
    domain: DOMAIN,
    account: session.account,
    type: session.type,
    protocol: session.protocol,
    details: JSON.stringify(requestedDetails(session)),
    created: isoTime(session.created),
    connected: isoTime(session.connected),
    remoteAddress: session.remoteAddress ?? null,
    ended: isoTime(session.ended),
    endReason: session.endReason ?? null,
    tlcScopeHistory: session.scopeHistory.map((change) => ({ ...change, timestamp: isoTime(change.timestamp) })),
  };
}

function isoTime(time: number | undefined): string | null {
  return time === undefined ? null : new Date(time).toISOString();
}
