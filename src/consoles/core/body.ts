import { UsageError } from "../../kit/errors.js";
import { type BodyFlags, parseAssignment, readBody, setField, stepsOf } from "../../kit/input/body.js";
import { cellText, isObject, type JsonObject } from "../../kit/values/json.js";
import { plural } from "../../kit/values/text.js";
import type { ConsoleContext } from "./context.js";
import { isSecretField } from "./fields.js";
import { keptOf, overlay, respell } from "./merge.js";
import { keyIn, valueAt } from "./rows.js";
import { checkSecrets, readSecret } from "./secrets.js";
import type { Action, Draft } from "./table.js";
import { doubtsAbout, type IdFinder, missingFrom, typedValue } from "./values.js";

const MOST_WARNINGS = 8;
const SECRET_FLAGS = "--secret PATH=FILE, with --secret PATH to be asked for it, or in a --data file";

export interface BodySources extends BodyFlags {
  /** Each is `path=file`, or only a path, in which case the user is asked for the value. */
  secret?: readonly string[];
  replace?: boolean;
}

export interface BodyParts {
  action: Action;
  /** The command as it is typed, for hints. */
  command: string;
  draft: Draft;
  flags: BodySources;
  /** Reads the item that the request changes. */
  current(idInBody?: string): Promise<JsonObject | undefined>;
  idOf: IdFinder;
}

/**
 * Builds the body from the current item, `--data`, the command's own flags, `--set` and `--secret`. Each of these
 * overrides the ones before it. `before` is the current item, if it was read.
 */
export async function composeBody(ctx: ConsoleContext, parts: BodyParts): Promise<{ body: unknown; before?: unknown }> {
  const { action, draft, flags } = parts;
  const { data, set = [], secret = [] } = flags;
  const assignments = set.map(parseAssignment);
  // Mistakes in what the user gave are refused before any request is sent.
  const given = await readBody({ data }, ctx);
  checkSecrets(ctx, set.length + secret.length === 0 ? given : undefined, set, SECRET_FLAGS);
  const isEmpty = given === undefined && set.length + secret.length + Object.keys(draft.body).length === 0;
  if (isEmpty && action.body && !(action.secret && action.inputs)) {
    throw new UsageError("This command needs a body, and none was given", {
      hint: `Pass --set path=value or --data FILE. "${parts.command} --help" lists the fields, and --template prints an empty body.`,
    });
  }
  const values = Object.entries(draft.body);
  for (const assignment of assignments) {
    const value = await typedValue(action.body ?? [], assignment, parts.idOf, (text) => ctx.log.warn(text));
    values.push([assignment.path, value]);
  }
  for (const source of secret) {
    const [path = "", file] = source.split(/=(.*)/s);
    values.push([path, await readSecret(ctx, path, file)]);
  }

  const givenAs = (name: string): string =>
    cellText(values.findLast(([path]) => path === name)?.[1] ?? valueAt(given, name));
  const { merge } = action;
  const id = merge?.idInBody ? givenAs("id") : undefined;
  const merges = merge && !flags.replace && id !== "" && !merge.only?.every(givenAs);
  const before = merges ? await parts.current(id) : undefined;
  let body = overlay(before && keptOf(ctx, before, action.merge), given);
  for (const [path, value] of values) body = setField(body, respell(before, stepsOf(path)), value);
  checkSecrets(ctx, body, set, SECRET_FLAGS);
  for (const path of action.secret ? [action.secret, ...draft.secrets] : draft.secrets) {
    const isMissing =
      (body === undefined || isObject(body)) && [undefined, ""].some((none) => none === valueAt(body, path));
    if (isMissing) body = setField(body, stepsOf(path), await readSecret(ctx, path));
  }
  warnAbout(ctx, action, body, before);
  return { body, before };
}

/** Warns where the body departs from the manual. It refuses nothing, because appliances differ by version. */
function warnAbout(ctx: ConsoleContext, { body: fields = [], merge }: Action, body: unknown, before: unknown): void {
  const doubts = [...new Set(doubtsAbout(fields, body, before))];
  for (const doubt of doubts.slice(0, MOST_WARNINGS)) ctx.log.warn(doubt);
  if (doubts.length > MOST_WARNINGS) {
    ctx.log.warn(`The manual does not agree with ${plural(doubts.length - MOST_WARNINGS, "more field")}.`);
  }
  if (before === undefined) {
    const missing = missingFrom(fields, body);
    if (missing.length > 0) ctx.log.warn(`The body lacks ${missing.join(", ")}, which the manual requires.`);
    return;
  }
  const lacks = (name: string): boolean => isObject(body) && keyIn(body, name) === undefined;
  for (const field of fields.filter(({ name }) => lacks(name))) {
    const { name } = field;
    if (merge?.except?.includes(name)) {
      ctx.log.warn(`${name} is not sent back, and ${ctx.system} may reset it. Give it with --set; see --help.`);
    } else if (isSecretField(field, ctx.product.isSecret)) {
      ctx.log.warn(
        `${ctx.system} does not show the ${name}, so the update may clear it. Give it with --secret ${name}.`,
      );
    }
  }
}
