import { AppError, AuthError, ExitCode, NotFoundError } from "../../kit/errors.js";
import { bodyJson, type HttpResponse } from "../../kit/http/response.js";
import { listSome } from "../../kit/values/text.js";
import { looseAnswer, printAnswer, showList } from "./answers.js";
import type { ConsoleContext } from "./context.js";
import { Directory } from "./directory.js";
import { download } from "./download.js";
import { printRequests } from "./dry-run.js";
import { fillPath, type Operation } from "./operations.js";
import { outcomeOf, report } from "./outcome.js";
import { prepare, purposeOf, type Request, type Run } from "./request.js";
import { idOf } from "./rows.js";
import type { Outcome } from "./table.js";
import { uncapitalised } from "./words.js";

/** The placeholder that a dry run shows for the id of an item that it has not created. */
const NEW_ID = "NEW";

/** Runs one command: from its arguments to its requests, and from the answers to the output. */
export async function perform(
  ctx: ConsoleContext,
  operation: Operation,
  typed: readonly string[],
  flags: Run["flags"],
): Promise<void> {
  const { action } = operation;
  const run = { ctx, operation, flags, directory: new Directory(ctx, operation) };
  const items = await run.directory.itemsOf(typed);
  const groups = action.several === "each" ? (items.at(-1) ?? []).map((item) => items.with(-1, [item])) : [items];
  const requests: Request[] = [];
  for (const group of groups) requests.push(await prepare(run, group));
  const [request] = requests;
  if (!request) return;

  // A filter that we apply ourselves must see every page, or a part of the list would look like the whole.
  const all = flags.all === true || request.keep.length > 0;
  if (all) request.call.query = { ...action.paging?.first, ...request.call.query };
  if (ctx.flags.dryRun) {
    return printRequests(ctx, [...requests, ...request.followUps.map((next) => ({ call: next(NEW_ID) }))]);
  }
  if (action.confirm) {
    await ctx.prompt.confirm(purposeOf(operation, items), action.confirm === true ? undefined : action.confirm);
  }
  if (action.lists) return showList(run, request, all);
  if (action.download) return download(run, request.call, fillPath(action.download, request.ids));
  return requests.length > 1 ? sendEach(run, requests) : sendOne(run, request);
}

async function sendOne(run: Run, request: Request): Promise<void> {
  const { ctx, operation, flags } = run;
  const { action } = operation;
  const { call } = request;
  const response = await ctx.send(call);
  if (action.conclude) return action.conclude(ctx, { call, flags, response });
  const answer = await answerTo(run, request, response);
  if (answer !== undefined && !(action.readsBack && ctx.out.format === "table")) await printAnswer(run, answer);
  ctx.judge(response);
  const outcome = outcomeOf(run, request, response, answer);
  if (call.writes || answer === undefined || outcome.state === "failed") report(ctx, call, outcome);
  for (const next of request.followUps) {
    const id = idOf(operation.place.resource, answer);
    if (!/^\d+$/.test(id)) {
      const what = uncapitalised(next(NEW_ID).purpose);
      throw new AppError(`Cannot ${what}: the answer does not hold its id`, { code: "bad_response" });
    }
    await ctx.send(next(id));
    report(ctx, next(id), { state: "done" });
  }
}

async function answerTo({ ctx, operation }: Run, { call }: Request, response: HttpResponse): Promise<unknown> {
  if (operation.action.readsBack) {
    return bodyJson(await ctx.send({ purpose: "Read the change back", method: "GET", path: call.path }));
  }
  if (call.method !== "GET" || call.writes) return looseAnswer(response);
  const answer = bodyJson(response);
  if (answer !== undefined) return answer;
  throw new NotFoundError(`Cannot ${uncapitalised(call.purpose)}: the service has nothing there`, {
    hint: "Check the id against the list.",
    status: response.status,
  });
}

/**
 * Sends a request for each item. A failure does not stop the rest, unless the login was refused or the appliance is
 * unreachable.
 */
async function sendEach(run: Run, requests: readonly Request[]): Promise<void> {
  const { ctx } = run;
  const results: { id: string; outcome: Outcome["state"] | "skipped"; answer?: unknown; error?: string }[] = [];
  let fatal: AppError | undefined;
  for (const request of requests) {
    const id = request.ids.at(-1) ?? "";
    if (fatal) {
      results.push({ id, outcome: "skipped" });
      continue;
    }
    try {
      const response = await ctx.send(request.call);
      const answer = await answerTo(run, request, response);
      const outcome = outcomeOf(run, request, response, answer);
      report(ctx, request.call, outcome);
      results.push({ id, outcome: outcome.state, ...(answer !== undefined && { answer }) });
    } catch (error) {
      if (!(error instanceof AppError)) throw error;
      results.push({ id, outcome: "failed", error: ctx.log.redact(error.message) });
      // A 403 may concern this item alone. Repeating a refused login could lock the user out.
      const isLogin = error instanceof AuthError && (error.status !== 403 || error.message.startsWith("Cannot log in"));
      if (isLogin || error.exitCode === ExitCode.unreachable) fatal = error;
      else ctx.log.warn(`${error.message}.`);
    }
  }
  const left = results.filter(({ outcome }) => outcome === "failed" || outcome === "skipped");
  const shown = ctx.out.format === "quiet" ? results.filter((result) => !left.includes(result)) : results;
  if (ctx.out.format !== "table") await ctx.out.document(results, shown, { id: ({ id }) => id });
  if (left.length === 0) return;
  const ids = listSome(
    left.map(({ id }) => id),
    20,
  );
  const hint = "Repeat the command for these ids alone.";
  if (fatal) throw fatal.restate(fatal.message, { hint: [fatal.hint, `Not done: ${ids}.`].filter(Boolean).join(" ") });
  throw new AppError(`${left.length} of ${results.length} failed: ${ids}`, { code: "items_failed", hint });
}
