import { describeRole, grantableRoles } from "../../api/roles.js";
import { sessionTlcs } from "../../api/sessions.js";
import type { Authorization, AuthorizationToken } from "../../api/types.js";
import { UsageError } from "../../kit/errors.js";
import type { Question } from "../../kit/terminal/prompter.js";
import { listSome } from "../../kit/values/text.js";
import type { TlexContext } from "../context.js";
import { labelled, type TokenFacts } from "../text/resources.js";
import { wholeUuid } from "./uuid.js";

/** The question that asks for a missing argument. Without a terminal, its error says which command lists the values. */
export function which(noun: string, argument: string, listCommand: string): Question {
  const otherwise = new UsageError(`No ${noun} given`, {
    hint: `Pass its ${argument}; see "tlex ${listCommand} list".`,
  });
  return { message: `Which ${noun}?`, otherwise };
}

export function pickSession(ctx: TlexContext): Promise<string> {
  return ctx.prompt.pick(which("session", "token", "sessions"), async () => {
    const [sessions, names] = [await (await ctx.api()).sessions.list(), await ctx.names()];
    return sessions.map((each) => ({
      label: `${each.token}  ${each.type}  ${listSome(labelled(names, sessionTlcs(each)), 2)}`,
      value: each.token,
    }));
  });
}

/** The uuid of the authorization that was typed, whole or in part. If none was typed, the user picks one. */
export async function chooseAuthorization(
  ctx: TlexContext,
  typed: string | undefined,
  argument = "uuid",
): Promise<string> {
  const list = async (): Promise<Authorization[]> => (await ctx.api()).authorizations.list();
  if (typed !== undefined) return wholeUuid(typed, "authorization", list);
  return ctx.prompt.pick(which("authorization", argument, "authorizations"), async () =>
    (await list()).map(({ uuid, role }) => ({ label: `${uuid}  ${role ?? ""}`, value: uuid })),
  );
}

/** The uuid of the token that was typed, whole or in part. If none was typed, the user picks one. */
export async function chooseToken(ctx: TlexContext, typed: string | undefined): Promise<string> {
  // A secret would end up in a URL, and so in traces and in the service's access log.
  if (/^[\w+/=-]{40,}$/.test(typed ?? "")) {
    throw new UsageError("That looks like a token's secret, but this command takes its uuid", {
      hint: 'See "tlex tokens list".',
    });
  }
  const list = async (): Promise<AuthorizationToken[]> => (await ctx.api()).tokens.list();
  if (typed !== undefined) return wholeUuid(typed, "token", list);
  return ctx.prompt.pick(which("token", "uuid", "tokens"), async () => {
    const tokens = await list();
    const { roles, inUse } = await tokenFacts(ctx, tokens);
    const label = ({ uuid, authorization }: AuthorizationToken): string =>
      `${uuid}  ${roles.get(authorization) ?? authorization}${uuid === inUse ? "  (in use)" : ""}`;
    return tokens.map((token) => ({ label: label(token), value: token.uuid }));
  });
}

/** Offers the roles that the token in use can grant, the least powerful first. */
export function pickRole(ctx: TlexContext): Promise<string> {
  const otherwise = new UsageError("No role given", { hint: "Pass --role, such as MONITOR_SYSTEM." });
  return ctx.prompt.pick({ message: "Which role?", otherwise }, async () => {
    const tokens = await (await ctx.api()).tokens.list();
    const { roles, inUse } = await tokenFacts(ctx, tokens);
    const own = tokens.find(({ uuid }) => uuid === inUse) ?? tokens[0];
    return grantableRoles(own && roles.get(own.authorization)).map((role) => ({
      label: `${role.padEnd(14)}  ${describeRole(role)}`,
      value: role,
    }));
  });
}

/**
 * Looks up the tokens' roles, and which token is in use. If the roles cannot be read, they are left empty so that the
 * list still shows.
 */
export async function tokenFacts(ctx: TlexContext, tokens: readonly AuthorizationToken[]): Promise<TokenFacts> {
  const [api, { secret }] = [await ctx.api(), await ctx.settings()];
  const authorizations = await api.authorizations.list().catch(() => []);
  return {
    roles: new Map(authorizations.map(({ uuid, role }) => [uuid, role])),
    inUse: tokens.find(({ token }) => token === secret)?.uuid,
  };
}
