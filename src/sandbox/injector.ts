import type { Connection } from "./exchange/connection.js";
import type { Directory } from "./exchange/directory.js";
import type { Exchange } from "./exchange/exchange.js";
import type { Router } from "./exchange/router.js";
import { EndReason } from "./exchange/session.js";
import { FAULTS, type Fault, type FaultName } from "./faults.js";
import type { Random } from "./random.js";
import type { ApiTrouble } from "./rest/trouble.js";

interface FaultInjector {
  inject(fault: Fault | FaultName): void;
  stop(): void;
}

interface Targets {
  exchange: Exchange;
  router: Router;
  directory: Directory;
  trouble: ApiTrouble;
  random: Random;
  onRotate?(token: string): void;
}

/** Injects each of `faults` once in its period, starting one period from now. */
export function startFaults(
  faults: readonly Fault[],
  { exchange, router, directory, trouble, random, onRotate }: Targets,
): FaultInjector {
  function each(effect: (connection: Connection) => void): void {
    for (const connection of exchange.connections.values()) effect(connection);
  }

  const effects: Record<FaultName, (forMs: number) => void> = {
    reconnect: () => each((connection) => connection.askToReconnect()),
    bye: () => each((connection) => connection.bye(EndReason.maintenance)),
    reset: () => each((connection) => connection.resetMidFrame(random)),
    garbage: () => each((connection) => connection.loseFraming()),
    silence: (forMs) => each((connection) => connection.mute(forMs)),
    corrupt: (forMs) => router.corrupt(forMs),
    outage: (forMs) => trouble.begin("outage", forMs),
    unauthorized: (forMs) => trouble.begin("unauthorized", forMs),
    forbidden: (forMs) => trouble.begin("forbidden", forMs),
    refuse: (forMs) => {
      trouble.begin("refuse", forMs);
      exchange.dismissHolders(directory.lastTlc ?? "", EndReason.maintenance);
    },
    shrink: () => trouble.shrinkNextList(),
    rotate: () => {
      const token = directory.rotate("MONITOR_ADMIN");
      if (token) onRotate?.(token);
    },
  };

  function inject(fault: Fault | FaultName): void {
    const { name, forMs }: Fault = typeof fault === "string" ? { name: fault } : fault;
    exchange.stats.faults++;
    effects[name](forMs ?? FAULTS[name].forMs);
  }

  const timers = faults.map(({ name, everyMs = FAULTS[name].everyMs, forMs }) => {
    // Under a short period, the default duration would make the fault permanent.
    const fault = { name, forMs: forMs ?? Math.min(FAULTS[name].forMs, everyMs / 2) };
    return setInterval(() => inject(fault), everyMs);
  });
  return { inject, stop: () => timers.forEach(clearInterval) };
}
