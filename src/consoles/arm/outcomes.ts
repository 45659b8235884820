import { AppError } from "../../kit/errors.js";
import { bodyJson, bodyText, type HttpResponse } from "../../kit/http/response.js";
import { cellText, flatten, tryJson } from "../../kit/values/json.js";
import { MASK } from "../../kit/values/secrets.js";
import { listSome, printable } from "../../kit/values/text.js";
import { looseAnswer } from "../core/answers.js";
import type { ConsoleContext } from "../core/context.js";
import { idOf, valueAt } from "../core/rows.js";
import type { Exchange } from "../core/table.js";
import { inThePast } from "../core/words.js";
import { ADMIN_STATE } from "./columns.js";

/** The manual numbers a rule's states both ways round, so a change is believed only once it reads back. */
export async function confirmRuleState(ctx: ConsoleContext, { call }: Exchange): Promise<void> {
  const rule = bodyJson(await ctx.send({ purpose: "Read back the changed rule", method: "GET", path: call.path }));
  const state = cellText(ADMIN_STATE.value(rule)).toLowerCase();
  if (state !== cellText(valueAt(call.body, "adminState")).toLowerCase()) {
    throw new AppError(`ARM accepted the change, but the rule reads back as ${state || "having no state"}`, {
      code: "not_applied",
      hint: "Look at the rule in ARM's web interface before you rely on it.",
    });
  }
  if (ctx.out.format !== "table") await ctx.out.item(rule, { id: () => idOf({}, rule) });
  ctx.log.success(`${inThePast(call.purpose)}.`);
}

/** Any part after the host may sign its holder on, and the answer may be text or JSON. */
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

/** The failures in the answer to a bulk call, in words. Its list of statuses may come with its name or bare. */
export function failedItems(response: HttpResponse): string | undefined {
  const answer = tryJson(bodyText(response));
  const named = valueAt(answer, "multiStatusJsonList");
  const items = named ?? answer;
  if (!Array.isArray(items)) return undefined;
  const statusOf = (item: unknown): string => cellText(valueAt(item, "status"));
  // A bare list may be any list, so only an HTTP error status counts there.
  const failed = items.filter((item) =>
    named ? !/^(2\d\d|OK)$/.test(statusOf(item)) : /^[45]\d\d$/.test(statusOf(item)),
  );
  const reasons = failed.map(
    (item) => `${idOf({}, item)} (${cellText(valueAt(item, "description")) || statusOf(item)})`,
  );
  return failed.length > 0 ? `${failed.length} of ${items.length} failed: ${listSome(reasons)}` : undefined;
}
