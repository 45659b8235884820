import { AppError, UnreachableError } from "../../kit/errors.js";
import type { HttpResponse } from "../../kit/http/response.js";
import { sleep } from "../../kit/timers.js";
import { formatDuration, parseDuration } from "../../kit/values/duration.js";
import { cellText, isObject } from "../../kit/values/json.js";
import { looseAnswer } from "../core/answers.js";
import type { ConsoleContext } from "../core/context.js";
import { fillPath } from "../core/operations.js";
import { report } from "../core/outcome.js";
import { valueAt } from "../core/rows.js";
import { action, type Exchange, type Input, type Resource, type Tweaks } from "../core/table.js";
import { statedOutcome } from "./outcomes.js";

const RUNNING = 202;
const PATIENCE_MS = 10 * 60_000;
const POLL_MS = { first: 200, longest: 3000 };

const WAIT_TIMEOUT: Input<number> = {
  usage: "--wait-timeout <duration>",
  about: `stop waiting after this long (default: ${formatDuration(PATIENCE_MS)})`,
  parse: parseDuration,
};

/** Makes an action wait for the job that it starts. */
export function startsJob({ inputs = [], ...tweaks }: Tweaks): Tweaks {
  const noWait = { usage: "--no-wait", about: "print the id of the job instead of waiting for it" };
  return { ...tweaks, inputs: [...inputs, noWait, WAIT_TIMEOUT], conclude: followJob };
}

export const JOBS: Resource = {
  path: "action",
  noun: "job",
  summary: "Follow the jobs that a sync or an export starts",
  textIds: true,
  actions: [
    action("status", "GET status/{id}", "Show whether {it} has finished", {
      conclude: (ctx, { call, response }) => showJob(ctx, lastSegment(call.path), response),
    }),
    action("wait", "GET status/{id}", "Wait for {it} to finish", {
      inputs: [WAIT_TIMEOUT],
      conclude: (ctx, exchange) => waitForJob(ctx, lastSegment(exchange.call.path), exchange),
    }),
  ],
};

function lastSegment(path: string): string {
  return decodeURIComponent(path.replace(/^.*\//, ""));
}

async function followJob(ctx: ConsoleContext, exchange: Exchange): Promise<void> {
  const { call, response, flags } = exchange;
  const answer = looseAnswer(response);
  const id = jobId(answer, response);
  if (response.status === RUNNING && id !== undefined) {
    return flags.wait === false ? showJob(ctx, id, response) : waitForJob(ctx, id, exchange);
  }
  if (answer !== undefined) await ctx.out.item(answer, { id: () => id ?? "" });
  if (response.status !== RUNNING) return report(ctx, call, statedOutcome(answer));
  ctx.log.warn("ARM accepted the request but named no job, so tlex-arm cannot tell when it finishes.");
}

/** The manual does not say where a job's id is, so each likely place is tried. */
function jobId(answer: unknown, { headers }: HttpResponse): string | undefined {
  const inBody = isObject(answer) ? ["jobId", "actionId", "id"].map((key) => valueAt(answer, key)) : [answer];
  const inHeader = /status\/([\w-]+)$/.exec(String(headers.location))?.[1];
  return [inHeader, ...inBody].map((each) => cellText(each)).find((each) => /^[\w-]+$/.test(each));
}

async function waitForJob(ctx: ConsoleContext, id: string, { response, flags }: Exchange): Promise<void> {
  const patience = typeof flags.waitTimeout === "number" ? flags.waitTimeout : PATIENCE_MS;
  const deadline = Date.now() + patience;
  const call = { purpose: `Follow job ${id}`, method: "GET", path: fillPath("/action/status/{id}", [id]) };
  const poll = async (): Promise<HttpResponse> => {
    let latest = response;
    for (let pause = POLL_MS.first; latest.status === RUNNING; pause = Math.min(2 * pause, POLL_MS.longest)) {
      if (Date.now() >= deadline) {
        throw new UnreachableError(`Job ${id} is still running after ${formatDuration(patience)}`, {
          code: "timeout",
          hint: `ARM continues the job. Keep waiting with "tlex-arm action wait ${id}".`,
        });
      }
      await sleep(Math.min(pause, deadline - Date.now()));
      latest = await ctx.send(call);
    }
    return latest;
  };
  await showJob(ctx, id, await ctx.log.spin(`Waiting for job ${id}`, poll()));
}

async function showJob(ctx: ConsoleContext, id: string, response: HttpResponse): Promise<void> {
  if (response.status === RUNNING) return ctx.out.item({ id, state: "running" }, { id: () => id });
  const answer = looseAnswer(response);
  const outcome = statedOutcome(answer);
  const state = outcome.state === "failed" ? "failed" : "finished";
  await ctx.out.item({ id, state, ...(answer !== undefined && { answer }) }, { id: () => id });
  if (outcome.state === "failed") {
    throw new AppError(`Job ${id} failed: ${outcome.why}`, {
      code: "job_failed",
      hint: 'Look for the cause with "tlex-arm alarms history list --since 1h".',
    });
  }
  if (outcome.state === "done") ctx.log.success(`Job ${id} succeeded.`);
  else ctx.log.note(`Job ${id} has finished. ARM does not say whether it succeeded.`);
}
