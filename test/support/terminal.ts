import { spawn } from "@lydell/node-pty";
import xterm from "@xterm/headless";
import { expect, onTestFinished } from "vitest";
import { binPath, cleanEnv, eventually, type RunOptions } from "./cli.js";

export const Key = {
  enter: "\r",
  up: "\x1b[A",
  down: "\x1b[B",
  ctrlA: "\x01",
  ctrlC: "\x03",
  ctrlD: "\x04",
  escape: "\x1b",
};

export interface TerminalOptions extends RunOptions {
  cols?: number;
  rows?: number;
}

/** Runs any program in a real pseudo-terminal, with an emulator that turns its output into a screen. */
export function inTerminal(file, args, { env, cwd, cols = 80, rows = 24 }: TerminalOptions = {}) {
  const emulator = new xterm.Terminal({ cols, rows, allowProposedApi: true });
  const pty = spawn(file, args, { cols, rows, cwd, env: cleanEnv({ TERM: "xterm-256color", ...env }) });
  let raw = "";
  pty.onData((data) => {
    raw += data;
    emulator.write(data);
  });
  emulator.onData((data) => pty.write(data));
  const exited = new Promise((resolve) => pty.onExit(({ exitCode }) => emulator.write("", () => resolve(exitCode))));
  onTestFinished(() => pty.kill("SIGKILL"));
  const screen = () => {
    const buffer = emulator.buffer.active;
    const lines = Array.from({ length: buffer.length }, (_, row) => buffer.getLine(row).translateToString(true));
    return lines.join("\n").trimEnd();
  };
  return {
    pty,
    emulator,
    /** Resolves with the exit code. */
    exited,
    /** What a person would see, scrollback included. */
    screen,
    /** Every byte written, escapes included. */
    raw: () => raw,
    type: (keys) => pty.write(keys),
    sees: (text) => eventually(() => expect(screen()).toMatch(text)),
    resize(newCols, newRows) {
      emulator.resize(newCols, newRows);
      pty.resize(newCols, newRows);
    },
  };
}

/** Runs the built command in a pseudo-terminal. */
export function terminal(args, options: TerminalOptions = {}) {
  return inTerminal(process.execPath, [binPath(options.program), ...args], options);
}
