import { type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import { ROLES, type Role, seesWholeDomain } from "../../api/roles.js";
import type { Authorization } from "../../api/types.js";
import { command, type Flag, oneOf } from "../../kit/program/define.js";
import { plural } from "../../kit/values/text.js";
import type { TlexContext } from "../context.js";
import { chooseAuthorization, pickRole } from "../input/pick.js";
import { chooseTlcs } from "../input/selection.js";
import { tlcOption } from "../input/selection-flags.js";
import { authorizationView } from "../text/resources.js";

function roleOption(description: string): Flag<"--role <role>", Role> {
  return new Option("--role <role>", description).argParser(oneOf(ROLES));
}

export function members(ctx: TlexContext): CommandUnknownOpts[] {
  const limitedTo = async (tlc: string[] | undefined): Promise<{ tlcIdentifiers?: string[] }> =>
    tlc ? { tlcIdentifiers: await chooseTlcs(ctx, { tlc }) } : {};

  const create = command("create", {
    summary: "Create an authorization",
    details: `The roles are ${ROLES.join(", ")}. An administrator can grant those of its own family: MONITOR, BROKER or TLC. Monitor and broker roles always see the whole domain, so --tlc limits only TLC roles.`,
    examples: ["tlex authorizations create --role MONITOR_SYSTEM"],
  })
    .addOption(roleOption("the role to grant"))
    .addOption(tlcOption("limit a TLC role to these TLCs"))
    .action(async ({ role, tlc }) => {
      const fields = { role: role ?? (await pickRole(ctx)), ...(await limitedTo(tlc)) };
      const authorization = await (await ctx.api()).authorizations.create(fields);
      await show(ctx, authorization, fields);
      ctx.log.status(`Give it a token: tlex tokens create --authorization ${authorization.uuid}`);
    });

  const list = command("list", { summary: "List the account's authorizations", examples: ["tlex authorizations list"] })
    .addOption(roleOption("only those with this role"))
    .action(async ({ role }) => {
      const all = await (await ctx.api()).authorizations.list();
      await ctx.out.list(
        all.filter((each) => !role || each.role === role),
        authorizationView(await ctx.names()),
      );
    });

  const get = command("get", {
    summary: "Show an authorization",
    examples: ["tlex authorizations get <authorization>"],
  })
    .argument("[uuid]", "its uuid, or the start of it")
    .action(async (typed) => {
      const uuid = await chooseAuthorization(ctx, typed);
      await show(ctx, await (await ctx.api()).authorizations.get(uuid));
    });

  const update = command("update", {
    summary: "Change an authorization's role or TLCs",
    examples: ["tlex authorizations update <authorization> --role MONITOR_SYSTEM"],
  })
    .argument("[uuid]", "its uuid, or the start of it")
    .addOption(roleOption("the new role"))
    .addOption(tlcOption("limit a TLC role to these TLCs"))
    .action(async (typed, flags) => {
      const uuid = await chooseAuthorization(ctx, typed);
      const role = flags.role ?? (flags.tlc ? undefined : await pickRole(ctx));
      const changes = { ...(role && { role }), ...(await limitedTo(flags.tlc)) };
      if (role && !role.endsWith("_ADMIN") && ctx.prompt.interactive && (await tokensOf(ctx, uuid)).isInUse) {
        const consequence = "The token now in use has this authorization, and could not change it back.";
        await ctx.prompt.confirm(`Make it ${role}`, consequence);
      }
      await show(ctx, await (await ctx.api()).authorizations.update(uuid, changes), changes);
    });

  const remove = command("delete", {
    summary: "Delete an authorization, and its tokens with it",
    examples: ["tlex authorizations delete <authorization> --yes"],
  })
    .argument("[uuid]", "its uuid, or the start of it")
    .action(async (typed) => {
      const uuid = await chooseAuthorization(ctx, typed);
      const api = await ctx.api();
      const { role } = await api.authorizations.get(uuid);
      const { count, isInUse } = await tokensOf(ctx, uuid);
      const revoked = `${plural(count, "token")}${isInUse ? ", including the one now in use" : ""}`;
      await ctx.prompt.confirm(`Delete ${role ?? "the"} authorization ${uuid}`, `This revokes its ${revoked}.`);
      await api.authorizations.delete(uuid);
      ctx.log.success(`Deleted authorization ${uuid} and its ${revoked}.`);
    });

  return [create, list, get, update, remove];
}

/** Prints an authorization, and warns if it has a list of TLCs that limits nothing. The answer may omit what was `sent`. */
async function show(ctx: TlexContext, authorization: Authorization, sent: Partial<Authorization> = {}): Promise<void> {
  await ctx.out.item(authorization, authorizationView(await ctx.names()));
  const role = authorization.role ?? sent.role;
  if (!seesWholeDomain(role) || !(sent.tlcIdentifiers ?? authorization.tlcIdentifiers)?.length) return;
  ctx.log.warn(
    `A token with the role ${role} will see the whole domain. The service ignores the list of TLCs for monitor and broker roles.`,
  );
}

async function tokensOf(ctx: TlexContext, authorization: string): Promise<{ count: number; isInUse: boolean }> {
  const [api, { secret }] = [await ctx.api(), await ctx.settings()];
  const tokens = await api.tokens.list({ authorization });
  return { count: tokens.length, isInUse: tokens.some(({ token }) => token === secret) };
}
