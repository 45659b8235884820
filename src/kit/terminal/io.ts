import { fstatSync, statSync, writeFile } from "node:fs";
import type { Writable } from "node:stream";
import { Chalk, type ChalkInstance } from "chalk";
import type { Environment } from "../environment.js";

/** The standard streams and the environment of one run. */
export interface Io {
  stdin: NodeJS.ReadStream;
  stdout: NodeJS.WriteStream;
  stderr: NodeJS.WriteStream;
  env: Environment;
}

/** Where output goes: a terminal, a pipe or a file. */
export type Sink = Writable & { isTTY?: boolean; columns?: number };

export const COLOR_MODES = ["auto", "always", "never"] as const;
export type ColorMode = (typeof COLOR_MODES)[number];

/** Chalk's own detection ignores `NO_COLOR`, so the level is decided here. */
export function paletteFor(stream: Sink, env: Environment, mode: ColorMode): ChalkInstance {
  const depth = /256|truecolor|24bit/.test(`${env.TERM} ${env.COLORTERM}`) ? 2 : 1;
  return new Chalk({ level: wantsColor(stream, env, mode) ? depth : 0 });
}

function wantsColor(stream: Sink, env: Environment, mode: ColorMode): boolean {
  if (mode !== "auto") return mode === "always";
  if (env.NO_COLOR) return false;
  if (env.FORCE_COLOR) return env.FORCE_COLOR !== "0" && env.FORCE_COLOR !== "false";
  return stream.isTTY === true && env.TERM !== "dumb";
}

/** The width of a terminal in columns, or infinity for a pipe or file. */
export function widthOf(stream: Sink): number {
  return stream.isTTY ? stream.columns || 80 : Number.POSITIVE_INFINITY;
}

/**
 * Makes writes to the stream asynchronous. Node writes to a terminal synchronously, and on Windows to a pipe too.
 * Ctrl-S or a stalled reader would then stop every timer and socket, and the exchange would end the session because no
 * keep-alives came.
 */
export function stopBlocking(stream: NodeJS.WriteStream): void {
  const { fd, _handle: handle } = stream as { fd?: number; _handle?: { setBlocking?(blocking: boolean): void } };
  if (process.platform !== "win32") {
    if (stream.isTTY) handle?.setBlocking?.(false);
  } else if (handle && !stream.isTTY && fd !== undefined) {
    // Such a pipe cannot be made asynchronous, but a thread of Node's pool can wait for it in our place.
    stream._write = (chunk: string | Buffer, _, done) => writeFile(fd, chunk, done);
  }
}

/** Whether all that is written to the stream is thrown away. */
export function isNullDevice(stream: NodeJS.WriteStream): boolean {
  const { fd } = stream as { fd?: number };
  if (fd === undefined || stream.isTTY) return false;
  try {
    const stats = fstatSync(fd);
    // On Windows, NUL is the one character device beside the console that output is sent to.
    return stats.isCharacterDevice() && (process.platform === "win32" || stats.rdev === statSync("/dev/null").rdev);
  } catch {
    return false;
  }
}
