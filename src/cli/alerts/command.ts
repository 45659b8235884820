import { spawn } from "node:child_process";
import { formatDuration } from "../../kit/values/duration.js";
import { formatJson } from "../../kit/values/json.js";
import type { Destination, Failure } from "./outbox.js";

const TIME_LIMIT_MS = 60_000;

/**
 * The user's command of `--exec`, run once for each alert or bundle. It gets the JSON on stdin and nowhere else, so no
 * text from the stream reaches the shell. Its output goes to stderr, which keeps stdout to the alerts.
 */
export function shellCommand(command: string): Destination {
  return {
    name: "The command of --exec",
    mostPerMessage: 1,
    pauseMs: 0,
    send: ([item], signal) =>
      new Promise<Failure | undefined>((resolve) => {
        // A command may have acted before it failed, so it is not run again.
        const fail = (reason: string): void => resolve({ reason, attempts: 1 });
        const limits = { signal, timeout: TIME_LIMIT_MS, killSignal: "SIGKILL" } as const;
        const child = spawn(command, { shell: true, stdio: ["pipe", "pipe", "pipe"], ...limits });
        for (const output of [child.stdout, child.stderr]) output.on("data", (chunk) => process.stderr.write(chunk));
        child.on("error", (error) => fail(error.message));
        child.on("exit", (code) => {
          // A program that the command left running must not keep tlex from ending.
          for (const output of [child.stdout, child.stderr]) (output as { unref?(): void }).unref?.();
          if (code === 0) resolve(undefined);
          else
            fail(
              code === null
                ? `it was stopped, or took over ${formatDuration(TIME_LIMIT_MS)}`
                : `it exited with ${code}`,
            );
        });
        child.stdin.on("error", () => {}).end(`${formatJson(item)}\n`);
      }),
  };
}
