import { ExitCode } from "../errors.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
// npm and `timeout` pass on a signal that the whole process group already got. That echo is not a second Ctrl-C.
const ECHO_MS = 100;

/**
 * Returns a signal that aborts on the first Ctrl-C or SIGTERM, so that a long run can end cleanly. A second one exits
 * at once.
 */
export function watchInterrupts(): AbortSignal {
  const controller = new AbortController();
  let first: number | undefined;
  const onSignal = (): void => {
    first ??= performance.now();
    if (performance.now() - first > ECHO_MS) process.exit(ExitCode.cancelled);
    controller.abort();
  };
  for (const name of SIGNALS) process.on(name, onSignal);
  return controller.signal;
}
