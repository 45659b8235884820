import type { Countdown } from "../../analysis/timeline/intersection.js";
import type { SignalGroup } from "../../analysis/timeline/signal-group.js";
import type { MovementPhaseState } from "../../its/message.js";
import type { ChangeReason } from "../../its/signals.js";
import { type Stage, stageOf } from "../../its/stages.js";
import { isPlausibleEnd } from "../../its/state-end.js";

/** What a signal group says at a moment. Once it is stale, only its last state is left. */
export interface GroupStatus {
  state: MovementPhaseState;
  countdown: Countdown | "stale";
  /** One of its ends lies further ahead than this state can last. */
  isImplausible: boolean;
  stage?: Stage;
  reason?: ChangeReason;
  /** For how long its stages have shown demand, as far as we saw. */
  waitingMs?: number;
}

export function statusOf(group: SignalGroup, now: number): GroupStatus {
  const { intersection } = group;
  const { state = "unavailable", announcement } = group.state ?? {};
  const countdown = intersection.countdown(group, now);
  if (countdown === "stale" || !announcement) return { state, countdown, isImplausible: false };

  const { confidence, reason, demandSince } = announcement;
  const hasStage = state === "stop-And-Remain" && intersection.tlc.isStaged;
  return {
    state,
    countdown,
    isImplausible: Object.values(countdown).some((left) => typeof left === "number" && !isPlausibleEnd(state, left)),
    stage: hasStage ? stageOf(confidence) : undefined,
    reason,
    waitingMs: hasStage && demandSince ? Math.max(0, now - demandSince.time) : undefined,
  };
}
