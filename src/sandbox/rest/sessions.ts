import * as v from "valibot";
import { type Authorization, type Directory, DOMAIN } from "../exchange/directory.js";
import type { Exchange } from "../exchange/exchange.js";
import type { StreamListener } from "../exchange/listener.js";
import {
  EndReason,
  MULTIPLEX,
  requestedDetails,
  SECURITY_MODES,
  type Session,
  SINGLEPLEX,
} from "../exchange/session.js";
import { HOST } from "../loopback.js";
import { familyOf, SESSION_TYPES } from "../roles.js";
import { type Call, found, HttpError, parseBody, type Route } from "./route.js";
import type { ApiTrouble } from "./trouble.js";

const MAX_TLCS = 100;
const SIZE_RULE = `a session holds 1 to ${MAX_TLCS} TLCs`;

const securityMode = v.picklist(SECURITY_MODES);
const MultiplexDetails = v.object({
  securityMode,
  tlcIdentifiers: v.pipe(v.array(v.string()), v.minLength(1, SIZE_RULE), v.maxLength(MAX_TLCS, SIZE_RULE)),
});
const NewSession = v.variant("protocol", [
  v.object({
    protocol: v.literal(MULTIPLEX),
    domain: v.string(),
    type: v.picklist(SESSION_TYPES),
    details: MultiplexDetails,
  }),
  v.object({
    protocol: v.literal(SINGLEPLEX),
    domain: v.string(),
    type: v.literal("TLC", "only a TLC session can be singleplex"),
    details: v.object({ securityMode, tlcIdentifier: v.string() }),
  }),
]);

export function sessionRoutes(
  directory: Directory,
  exchange: Exchange,
  listener: StreamListener,
  trouble: ApiTrouble,
): Route[] {
  function view(session: Session): object {
    const { token, type, protocol, created } = session;
    const { limits } = exchange;
    const details = {
      ...requestedDetails(session),
      listener: { host: HOST, port: listener.port, expiration: new Date(created + limits.listenerExpiryMs) },
      keepAliveTimeout: isoDuration(limits.keepAliveTimeoutMs),
      clockDiffLimit: isoDuration(limits.clockDiffLimitMs),
      clockDiffLimitDuration: isoDuration(limits.clockDiffWindowMs),
      payloadRateLimit: limits.payloadRateLimit,
      payloadRateLimitDuration: isoDuration(limits.payloadRateWindowMs),
      payloadThroughputLimit: limits.payloadThroughputLimit,
      payloadThroughputLimitDuration: isoDuration(limits.payloadThroughputWindowMs),
    };
    return { token, domain: DOMAIN, type, protocol, details };
  }

  function own({ caller, id }: Call): Session {
    const session = exchange.active.get(id);
    return found(session?.account === caller.account ? session : undefined, "Session");
  }

  function checkAvailable(caller: Authorization, tlcs: Iterable<string>): void {
    // The service ignores the list of a Broker or Monitor authorization.
    const scope = familyOf(caller.role) === "TLC" ? caller.tlcIdentifiers : undefined;
    const refused = trouble.has("refuse") ? directory.lastTlc : undefined;
    for (const tlc of tlcs) {
      if (tlc === refused) throw new HttpError(400, "One of the TLCs cannot be streamed");
      if (scope?.length && !scope.includes(tlc)) {
        throw new HttpError(403, `TLC ${tlc} is outside the scope of this authorization`);
      }
      if (!directory.tlcs.has(tlc)) throw new HttpError(400, `TLC ${tlc} is not registered in domain ${DOMAIN}`);
      if (exchange.isHeld(caller.account, tlc)) {
        throw new HttpError(400, `TLC ${tlc} is already in use by another session of this account`);
      }
    }
  }

  async function create({ caller, body }: Call): Promise<object> {
    const { domain, type, protocol, details } = parseBody(NewSession, body);
    if (domain !== caller.domain) throw new HttpError(403, `This authorization does not apply to domain ${domain}`);
    if (type !== familyOf(caller.role)) throw new HttpError(403, `${caller.role} may not create ${type} sessions`);
    // Making the certificate takes a while, which must not count against the listener's expiry.
    if (details.securityMode === "TLSv1.2") await listener.enableTls();
    const tlcs = new Set("tlcIdentifier" in details ? [details.tlcIdentifier] : details.tlcIdentifiers);
    checkAvailable(caller, tlcs);
    return view(exchange.create({ account: caller.account, type, protocol, securityMode: details.securityMode, tlcs }));
  }

  function list({ caller, query }: Call): object[] {
    const matches = (session: Session, key: "type" | "protocol"): boolean =>
      !query.has(key) || query.get(key) === session[key];
    return [...exchange.active.values()]
      .filter(
        (session) => session.account === caller.account && matches(session, "type") && matches(session, "protocol"),
      )
      .map(view);
  }

  function update(call: Call): object {
    const session = own(call);
    if (session.protocol === SINGLEPLEX) throw new HttpError(400, "A singleplex session cannot be updated");
    const details = parseBody(MultiplexDetails, call.body);
    if (details.securityMode !== session.securityMode) throw new HttpError(400, "securityMode cannot be changed");
    const added = details.tlcIdentifiers.filter((tlc) => !session.tlcs.has(tlc));
    checkAvailable(call.caller, added);
    exchange.rescope(session, new Set(details.tlcIdentifiers));
    return view(session);
  }

  function remove(call: Call): void {
    exchange.dismiss(own(call), EndReason.deleted);
  }

  return [
    { method: "POST", path: "/sessions", needs: "use sessions", handle: create },
    { method: "GET", path: "/sessions", needs: "use sessions", handle: list },
    { method: "GET", path: "/sessions/:id", needs: "use sessions", handle: (call) => view(own(call)) },
    { method: "PUT", path: "/sessions/:id", needs: "use sessions", handle: update },
    { method: "DELETE", path: "/sessions/:id", needs: "delete sessions", handle: remove },
  ];
}

function isoDuration(ms: number): string {
  return `PT${ms / 1000}S`;
}
