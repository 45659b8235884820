import { DEFAULT_LIMITS } from "../limits.js";
import type { Random } from "../random.js";
import type { SessionType } from "../roles.js";
import type { Directory } from "./directory.js";
import { EndReason, MULTIPLEX, type Session, SINGLEPLEX, scopeChanges } from "./session.js";

const MINUTE_MS = 60_000;
const DAY_MINUTES = 1440;
const { keepAliveTimeoutMs, payloadRateWindowMs, clockDiffWindowMs } = DEFAULT_LIMITS;

/** Addresses from the ranges that are set aside for documentation. */
const ADDRESSES: Record<SessionType, string> = { Monitor: "192.0.2.17", Broker: "198.51.100.40", TLC: "203.0.113.88" };

/**
 * For each of the first three TLCs, its earlier outages: how many minutes ago each began and ended, and why. The last
 * entry of the first and the third TLC is the stretch that `pastSessions` fills in.
 */
const OUTAGES: readonly (readonly (readonly [fromAgo: number, untilAgo: number, reason: string])[])[] = [
  [
    [19.3 * DAY_MINUTES, 19.3 * DAY_MINUTES - 4, EndReason.maintenance],
    [357, 46, EndReason.reconnect],
  ],
  [[19.3 * DAY_MINUTES, 19.3 * DAY_MINUTES - 3, EndReason.maintenance]],
  [
    [19.3 * DAY_MINUTES, 19.3 * DAY_MINUTES - 6, EndReason.maintenance],
    [11.6 * DAY_MINUTES, 11.6 * DAY_MINUTES - 35, EndReason.reset],
    [4.7 * DAY_MINUTES, 4.3 * DAY_MINUTES, EndReason.keepAlive(keepAliveTimeoutMs)],
    [2.2 * DAY_MINUTES, 2.2 * DAY_MINUTES - 22, EndReason.keepAlive(keepAliveTimeoutMs)],
    [265, 16, EndReason.reset],
  ],
];

/** Finished sessions of the last six hours, oldest first. One controller, on a poor line, keeps dropping. */
export function pastSessions(directory: Directory, random: Random, now: number): Session[] {
  const all = [...directory.tlcs.keys()].slice(0, 3);
  if (all.length === 0) return [];
  const steady = all.slice(0, 1);
  const flaky = all.slice(-1);

  const past = sessionMaker(directory, random, now);
  const rescoped = past("Monitor", all, 170, 25, EndReason.bye("maintenance"));
  rescoped.scopeHistory.push(
    ...scopeChanges("REMOVED", flaky, rescoped.created + 75 * MINUTE_MS),
    ...scopeChanges("ADDED", flaky, rescoped.created + 110 * MINUTE_MS),
  );
  return [
    past("TLC", steady, 355, 48, EndReason.exceeded("clock difference", clockDiffWindowMs, 412, "ms")),
    past("Monitor", all, 340, 170, EndReason.reconnect),
    past("Broker", all, 310, 95, EndReason.exceeded("payload rate", payloadRateWindowMs, 153.6, "payload/s")),
    past("TLC", flaky, 260, 112, EndReason.keepAlive(keepAliveTimeoutMs)),
    rescoped,
    past("TLC", flaky, 110, 71, EndReason.keepAlive(keepAliveTimeoutMs)),
    past("Broker", all, 94, 12, EndReason.disconnect),
    past("TLC", flaky, 70, 44, EndReason.disconnect),
    past("TLC", flaky, 41, 18, EndReason.keepAlive(keepAliveTimeoutMs)),
  ];
}

/** The controllers' other sessions of the last 90 days, of which the last still runs. With them, each TLC is mostly up. */
export function controllerSessions(directory: Directory, random: Random, now: number): Session[] {
  const session = sessionMaker(directory, random, now);
  return [...directory.tlcs.keys()].flatMap((tlc, index) => {
    const outages = OUTAGES[index] ?? [];
    return [90 * DAY_MINUTES, ...outages.map(([, untilAgo]) => untilAgo)].map((fromAgo, place) => {
      const [untilAgo, , reason] = outages[place] ?? [];
      return session("TLC", [tlc], fromAgo, untilAgo, reason);
    });
  });
}

/** Makes sessions that began and ended so many minutes ago. One with no end still runs. */
function sessionMaker(directory: Directory, random: Random, now: number) {
  const ago = (minutes: number): number => now - Math.round(minutes * MINUTE_MS);
  return (type: SessionType, tlcs: string[], fromAgo: number, untilAgo?: number, endReason?: string): Session => {
    const created = ago(fromAgo) + random.int(0, 20_000);
    return {
      token: random.token(),
      account: directory.accounts[type],
      type,
      protocol: type === "TLC" ? SINGLEPLEX : MULTIPLEX,
      securityMode: "TLSv1.2",
      tlcs: new Set(tlcs),
      created,
      connected: created + random.int(80, 900),
      remoteAddress: `/${ADDRESSES[type]}:${random.int(32_768, 60_999)}`,
      ended: untilAgo === undefined ? undefined : ago(untilAgo) - random.int(0, 20_000),
      endReason,
      scopeHistory: scopeChanges("ADDED", tlcs, created),
    };
  };
}
