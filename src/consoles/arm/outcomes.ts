import { AppError } from "../../kit/errors.js";
import { cellText, flatten, isObject } from "../../kit/values/json.js";
import { MASK } from "../../kit/values/secrets.js";
import { listSome, printable, quote } from "../../kit/values/text.js";
import { looseAnswer } from "../core/answers.js";
import type { ConsoleContext } from "../core/context.js";
import { idOf, valueAt } from "../core/rows.js";
import type { Exchange, Outcome } from "../core/table.js";
import { stateName } from "./columns.js";

const STATUS_KEY = /(status|state|result|outcome)$/i;
const FAILURE = /fail|error|abort|cancel|reject|unsuccess|unavailable|not.(available|connected)|timed?.?out/i;
const NO_FAILURE = /\b(0|no|without)[ _](fail|error)\w*|(fail|error)\w*\W+0\b/gi;
const SUCCESS = /^(ok|done|succe\w+|completed?|finished|available|connected)\W*$/i;

/**
 * The outcome of a job, a sync or a test. The manual does not describe these answers, so they are searched for words
 * that mean success or failure.
 */
export function statedOutcome(answer: unknown): Outcome {
  const statuses = statusesIn(answer);
  const failure = statuses.find((word) => FAILURE.test(word.replace(NO_FAILURE, "")));
  if (failure !== undefined) {
    const reason = ["description", "message", "error"].map((key) => cellText(valueAt(answer, key))).find(Boolean);
    return { state: "failed", why: `it reports ${quote(failure)}${reason ? `: ${reason}` : ""}` };
  }
  return { state: statuses.length > 0 && statuses.every((word) => SUCCESS.test(word)) ? "done" : "unknown" };
}

function statusesIn(node: unknown, key = "status"): string[] {
  if (Array.isArray(node)) return node.flatMap((item) => statusesIn(item, key));
  if (isObject(node)) return Object.entries(node).flatMap(([name, child]) => statusesIn(child, name));
  if (typeof node === "boolean") return /^(is)?success(ful)?$/i.test(key) ? [node ? "success" : "failure"] : [];
  if (typeof node === "string" && node !== "" && /^errors?(message)?$/i.test(key)) return ["error"];
  if (typeof node === "number" && key === "status" && node >= 400 && node < 600) return [`error ${node}`];
  // A node's own state says nothing about the job that reports it.
  return typeof node === "string" && STATUS_KEY.test(key) && !/^(oper|admin|cac|quota)/i.test(key) ? [node] : [];
}

/** The outcome of a lock or an unlock, from the `adminState` of the item in the answer. */
export function lockOutcome(answer: unknown, wanted: string, states: string): Outcome {
  const state = cellText(stateName(valueAt(answer, "adminState"), states)).toLowerCase();
  if (!/^(un)?lock/.test(state)) return { state: "unknown" };
  if (state.startsWith("un") === (wanted === "unlocked")) return { state: "done" };
  return { state: "failed", why: `the state is still ${state}` };
}

/** The outcome of a bulk request, whose answer should hold a status for each id. */
export function bulkOutcome(answer: unknown, ids: readonly string[]): Outcome {
  const listed = new Set(itemsIn(answer).map((item) => idOf({}, item)));
  const unlisted = ids.filter((id) => !listed.has(id));
  if (unlisted.length === 0) return { state: "done" };
  return { state: "unknown", why: listed.size > 0 ? `its answer leaves out ${listSome(unlisted)}` : undefined };
}

/** The list of statuses in a bulk answer, which is either the answer itself or its `multiStatusJsonList`. */
function itemsIn(answer: unknown): readonly unknown[] {
  const items = valueAt(answer, "multiStatusJsonList") ?? answer;
  return Array.isArray(items) ? items : [];
}

/** The failures in the answer to a bulk request, in words. */
export function failedItems(answer: unknown): string | undefined {
  const items = itemsIn(answer);
  const statusOf = (item: unknown): string => cellText(valueAt(item, "status"));
  // A bare list may be an ordinary answer, so there only an HTTP error status counts as a failure.
  const failed = items.filter((item) =>
    items === answer ? /^[45]\d\d$/.test(statusOf(item)) : !/^(2\d\d|OK)$/.test(statusOf(item)),
  );
  const reasons = failed.map(
    (item) => `${idOf({}, item)} (${cellText(valueAt(item, "description")) || statusOf(item)})`,
  );
  return failed.length > 0 ? `${failed.length} of ${items.length} failed: ${listSome(reasons)}` : undefined;
}

/** Prints the web address of a node. Everything after the host is masked, because it may log in whoever has it. */
export async function showSignOnUrl(ctx: ConsoleContext, { response }: Exchange): Promise<void> {
  const whole = [...flatten(looseAnswer(response)).values()].map(String).find((text) => /^https?:/i.test(text));
  if (whole === undefined || !URL.canParse(whole)) {
    throw new AppError("The answer holds no web address", {
      code: "bad_response",
      hint: '"tlex-arm api" shows it as it is.',
    });
  }
  const url = ctx.flags.showSecrets ? whole : `${new URL(whole).origin}/${MASK}`;
  if (!ctx.flags.showSecrets) ctx.log.note("The rest of the address may sign you on: --show-secrets prints it.");
  return ctx.out.format === "table" ? ctx.out.write(`${printable(url)}\n`) : ctx.out.item({ url }, { id: () => url });
}
