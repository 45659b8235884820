// The thread in which `record` compacts and prunes its folder. It is bundled by itself: see scripts/build.js.
import { parentPort } from "node:worker_threads";
import { errorMessage } from "../../kit/errors.js";
import { lowerThreadPriority } from "../../kit/system.js";
import { isRecordedName } from "../names.js";
import type { Report, Task } from "./background.js";
import { compact } from "./compact.js";
import { planPrune, prune } from "./prune.js";

const report = (message: Report | "done"): void => parentPort?.postMessage(message);
const warn = (error: unknown): void => report({ warning: errorMessage(error) });

async function run({ folder, codec, retention, skipped, ...files }: Task, signal: AbortSignal): Promise<void> {
  const options = { ...files, isFlat: true, signal };
  const read = { signal, onDamage: warn };
  const compactAll = async (): Promise<void> => {
    const skip = (path: string): boolean => !isRecordedName(path) || skipped.includes(path);
    for await (const outcome of compact([folder], { ...options, codec, skip }, read)) report({ outcome });
  };
  const pruneAll = async (): Promise<void> => {
    const plan = await planPrune([folder], { ...options, ...retention }, read);
    if (signal.aborted) return;
    await prune(plan);
    report({ expired: plan.expired });
  };
  if (codec) await compactAll().catch(warn);
  if ((retention.keepMs ?? retention.keepBytes) !== undefined) await pruneAll().catch(warn);
}

const stop = new AbortController();
lowerThreadPriority();
parentPort?.on("message", (message: Task | "stop") => {
  if (message === "stop") stop.abort();
  else void run(message, stop.signal).then(() => report("done"));
});
