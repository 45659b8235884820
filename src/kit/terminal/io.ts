import { fstatSync, statSync } from "node:fs";
import { Chalk, type ChalkInstance } from "chalk";
import type { Environment } from "../environment.js";

/** The outside world of one run. */
export interface Io {
  stdin: NodeJS.ReadStream;
  stdout: NodeJS.WriteStream;
  stderr: NodeJS.WriteStream;
  env: Environment;
}

export const COLOR_MODES = ["auto", "always", "never"] as const;
export type ColorMode = (typeof COLOR_MODES)[number];

/** Chalk's own detection ignores `NO_COLOR`, so the level is decided here. */
export function paletteFor(stream: NodeJS.WriteStream, env: Environment, mode: ColorMode): ChalkInstance {
  const depth = /256|truecolor|24bit/.test(`${env.TERM} ${env.COLORTERM}`) ? 2 : 1;
  return new Chalk({ level: wantsColor(stream, env, mode) ? depth : 0 });
}

function wantsColor(stream: NodeJS.WriteStream, env: Environment, mode: ColorMode): boolean {
  if (mode !== "auto") return mode === "always";
  if (env.NO_COLOR) return false;
  if (env.FORCE_COLOR) return env.FORCE_COLOR !== "0" && env.FORCE_COLOR !== "false";
  return stream.isTTY === true && env.TERM !== "dumb";
}

/** The columns of a terminal; a pipe has no edge. */
export function widthOf(stream: NodeJS.WriteStream): number {
  return stream.isTTY ? stream.columns || 80 : Number.POSITIVE_INFINITY;
}

/** Node writes to a terminal synchronously, so Ctrl-S or a slow link would stop every timer and socket with it. */
export function stopBlocking(stream: NodeJS.WriteStream): void {
  const { _handle: handle } = stream as { _handle?: { setBlocking?(blocking: boolean): void } };
  if (stream.isTTY && process.platform !== "win32") handle?.setBlocking?.(false);
}

/** Whether all that is written to the stream is thrown away. */
export function isNullDevice(stream: NodeJS.WriteStream): boolean {
  const { fd } = stream as { fd?: number };
  if (fd === undefined || process.platform === "win32") return false;
  const stats = fstatSync(fd);
  return stats.isCharacterDevice() && stats.rdev === statSync("/dev/null").rdev;
}
