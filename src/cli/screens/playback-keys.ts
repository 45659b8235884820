import type { ChalkInstance } from "chalk";
import type { Pace } from "../source/pace.js";
import { keyHints } from "./layout.js";

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 5, 10, 30, 100, 300, 1000];
const STEP_MS = 1000;

/** Pauses, steps or changes the speed of a capture. Returns whether the key does one of those. */
export function pressPlaybackKey(key: string, pace: Pace): boolean {
  const { speed } = pace;
  if (key === " ") pace.setPaused(!pace.isPaused);
  else if (key === ".") pace.step(STEP_MS);
  else if (key === "n") pace.stepToRecord();
  else if (key === ">" || key === "]") pace.setSpeed(SPEEDS.find((each) => each > speed) ?? speed);
  else if (key === "<" || key === "[") pace.setSpeed(SPEEDS.findLast((each) => each < speed) ?? speed);
  else return false;
  return true;
}

export function playbackHints({ isPaused }: Pace, color: ChalkInstance): string {
  const keys = { space: isPaused ? "play" : "pause", ".": "step 1s", n: "next message", "<>": "slower, faster" };
  return keyHints(keys, color);
}

/** "▶ 10×", or "‖ paused". */
export function playbackStatus({ isPaused, speed }: Pace, color: ChalkInstance): string {
  const factor = Number.isFinite(speed) ? `${speed}×` : "max";
  return isPaused ? color.yellow(`‖ paused ${factor}`) : color.cyan(`▶ ${factor}`);
}
