import { AppError } from "../../kit/errors.js";
import type { HttpResponse } from "../../kit/http/response.js";
import { cellText, formatJson } from "../../kit/values/json.js";
import { MASK } from "../../kit/values/secrets.js";
import { listSome, quote } from "../../kit/values/text.js";
import { type Call, secretsIn } from "./call.js";
import type { ConsoleContext } from "./context.js";
import { type Field, fieldAt, findChoice } from "./fields.js";
import { type Change, changesBetween, childOf, respell } from "./merge.js";
import type { Request, Run } from "./request.js";
import type { Outcome } from "./table.js";
import { inThePast, uncapitalised } from "./words.js";

const ACCEPTED = 202;

/** Decides what a successful answer shows about the effect of its request. */
export function outcomeOf(run: Run, request: Request, response: HttpResponse, answer: unknown): Outcome {
  const { action, subjects } = run.operation;
  const { call, ids, before } = request;
  if (response.status === ACCEPTED) return { state: "unknown" };
  if (typeof action.several === "object" && ids.length > subjects.length) return action.several.outcome(answer, ids);
  if (action.outcome) return action.outcome(answer, call);
  if (!call.writes) return { state: "unknown" };
  // The manuals treat a success status as proof that something was created or deleted.
  if (call.method !== "PUT" && call.method !== "PATCH") return { state: "done" };
  // An appliance never echoes a secret, so secrets are not compared.
  const isPublic = ({ steps, to }: Change): boolean =>
    to !== MASK && secretsIn({ [steps.at(-1) ?? ""]: to }, run.ctx.product.isSecret).length === 0;
  const changes = changesBetween(before, action.fixed?.(ids) ?? call.body ?? {}).filter(isPublic);
  return echoOf(changes, run.ctx.out.masked(answer), action.body);
}

/**
 * Compares the requested changes with the item in the answer. If a boolean or a choice differs, the request failed. If
 * another value differs, the outcome is unknown, because an appliance may trim or reformat values.
 */
export function echoOf(changes: readonly Change[], answer: unknown, among: readonly Field[] = []): Outcome {
  const compared = changes.map(({ steps, to }) => {
    const choices = fieldAt(among, steps)?.choices ?? [];
    const found = respell(answer, steps).reduce(childOf, answer);
    const shown = found === null || cellText(found).includes(MASK) ? undefined : found;
    const plain = (value: unknown): string =>
      findChoice(choices, value)?.name ?? (Array.isArray(value) ? formatJson(value.toSorted()) : cellText(value));
    const isExact = (value: unknown): boolean => typeof value === "boolean" || findChoice(choices, value) !== undefined;
    const differs = shown !== undefined && plain(shown) !== plain(to);
    return { shown, differs, fails: differs && isExact(to) && isExact(shown), path: steps.join(".") };
  });
  const differences = compared
    .filter(({ differs }) => differs)
    .map(({ path, shown }) => `${path} ${quote(cellText(shown))}`);
  const why = `its answer has ${listSome(differences)}`;
  if (compared.some(({ fails }) => fails)) return { state: "failed", why };
  if (differences.length > 0) return { state: "unknown", why };
  return { state: compared.length > 0 && compared.every(({ shown }) => shown !== undefined) ? "done" : "unknown" };
}

/** Prints a tick only for what the answer shows to be done, and throws for what it shows to have failed. */
export function report(ctx: ConsoleContext, { purpose }: Call, outcome: Outcome): void {
  const accepted = `${ctx.system} accepted the request to ${uncapitalised(purpose)}`;
  if (outcome.state === "failed") {
    throw new AppError(`${accepted}, but ${outcome.why}`, {
      code: "not_applied",
      hint: `Check it in ${ctx.system}'s web interface before you rely on it.`,
    });
  }
  if (outcome.state === "done") ctx.log.success(`${inThePast(purpose)}.`);
  else if (outcome.why) ctx.log.warn(`${accepted}, but ${outcome.why}.`);
  else ctx.log.note(`${accepted}. Its answer does not show the result.`);
}
