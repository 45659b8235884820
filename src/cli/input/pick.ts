import { sessionTlcs } from "../../api/sessions.js";
import type { AuthorizationToken } from "../../api/types.js";
import { UsageError } from "../../kit/errors.js";
import type { Question } from "../../kit/terminal/prompter.js";
import { listSome } from "../../kit/values/text.js";
import type { TlexContext } from "../context.js";

/** The question for a missing argument, which without a terminal is an error that says where to find one. */
export function which(noun: string, argument: string, listCommand: string): Question {
  const otherwise = new UsageError(`No ${noun} given`, {
    hint: `Pass its ${argument}; see "tlex ${listCommand} list".`,
  });
  return { message: `Which ${noun}?`, otherwise };
}

export function pickSession(ctx: TlexContext): Promise<string> {
  return ctx.prompt.pick(which("session", "token", "sessions"), async () => {
    const sessions = await (await ctx.api()).sessions.list();
    return sessions.map((each) => ({
      label: `${each.token}  ${each.type}  ${listSome(sessionTlcs(each), 2)}`,
      value: each.token,
    }));
  });
}

export function pickAuthorization(ctx: TlexContext, argument = "uuid"): Promise<string> {
  return ctx.prompt.pick(which("authorization", argument, "authorizations"), async () => {
    const authorizations = await (await ctx.api()).authorizations.list();
    return authorizations.map(({ uuid, role }) => ({ label: `${uuid}  ${role}`, value: uuid }));
  });
}

export function pickToken(ctx: TlexContext): Promise<string> {
  return ctx.prompt.pick(which("token", "uuid", "tokens"), async () => {
    const [api, { secret }] = [await ctx.api(), await ctx.settings()];
    const roles = new Map((await api.authorizations.list()).map(({ uuid, role }) => [uuid, role]));
    const label = ({ uuid, authorization, token }: AuthorizationToken): string =>
      `${uuid}  ${roles.get(authorization) ?? authorization}${token === secret ? "  (in use)" : ""}`;
    return (await api.tokens.list()).map((token) => ({ label: label(token), value: token.uuid }));
  });
}
