import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { command } from "../../kit/program/define.js";
import { rotateToken } from "../actions/rotate.js";
import type { TlexContext } from "../context.js";
import { chooseAuthorization, chooseToken, tokenFacts } from "../input/pick.js";
import { revealedTokenView, tokenListView, tokenView } from "../text/resources.js";

const AS_FLAG = "uuid with --authorization";

export function members(ctx: TlexContext): CommandUnknownOpts[] {
  const create = command("create", {
    summary: "Create a token for an authorization, and show its secret",
    examples: ["tlex tokens create --authorization <authorization> --jq .token"],
  })
    .option("--authorization <uuid>", "the authorization whose role it gets")
    .action(async (flags) => {
      const authorization = await chooseAuthorization(ctx, flags.authorization, AS_FLAG);
      await ctx.out.item(await (await ctx.api()).tokens.create(authorization), revealedTokenView);
    });

  const list = command("list", {
    summary: "List the account's tokens and their roles, with the secrets masked",
    examples: ["tlex tokens list", "tlex tokens list --authorization <authorization> --show-secrets"],
  })
    .option("--authorization <uuid>", "only those of this authorization")
    .action(async (flags) => {
      const authorization = flags.authorization && (await chooseAuthorization(ctx, flags.authorization));
      const tokens = await (await ctx.api()).tokens.list({ authorization });
      if (ctx.out.format !== "table") return ctx.out.document(tokens, tokens, tokenView);
      await ctx.out.list(tokens, tokenListView(await tokenFacts(ctx, tokens), ctx.flags.showSecrets === true));
    });

  const get = command("get", {
    summary: "Show a token, with its secret masked",
    examples: ["tlex tokens get <token-uuid>"],
  })
    .argument("[uuid]", "its uuid, or the start of it")
    .action(async (typed) => {
      const uuid = await chooseToken(ctx, typed);
      await ctx.out.item(await (await ctx.api()).tokens.get(uuid), tokenView);
    });

  const update = command("update", {
    summary: "Move a token to another authorization",
    examples: ["tlex tokens update <token-uuid> --authorization <authorization>"],
  })
    .argument("[uuid]", "its uuid, or the start of it")
    .option("--authorization <uuid>", "the authorization whose role it gets")
    .action(async (typed, flags) => {
      const uuid = await chooseToken(ctx, typed);
      const authorization = await chooseAuthorization(ctx, flags.authorization, AS_FLAG);
      await ctx.out.item(await (await ctx.api()).tokens.update(uuid, { authorization }), tokenView);
    });

  const remove = command("delete", { summary: "Delete a token", examples: ["tlex tokens delete <token-uuid> --yes"] })
    .argument("[uuid]", "its uuid, or the start of it")
    .action(async (typed) => {
      const uuid = await chooseToken(ctx, typed);
      const [{ tokens }, { secret }] = [await ctx.api(), await ctx.settings()];
      const inUse = (await tokens.get(uuid)).token === secret;
      const consequence = inUse
        ? "This is the token now in use: you lose your access."
        : "Whatever uses it loses its access.";
      await ctx.prompt.confirm(`Delete token ${uuid}`, consequence);
      await tokens.delete(uuid);
      ctx.log.success(`Deleted token ${uuid}${inUse ? ", the one that was in use" : ""}.`);
    });

  const rotate = command("rotate", {
    summary: "Replace a token, keeping the old one until the new one works",
    details:
      "It creates a new token, proves that it works, prints it, stores it in each profile that held the old one, and only then deletes the old one.",
    examples: ["tlex tokens rotate <token-uuid> --yes --jq .token", "tlex tokens rotate --keep-old"],
  })
    .argument("[uuid]", "its uuid, or the start of it (default: the token in use)")
    .option("--keep-old", "stop before the delete, to move other systems over first")
    .action(async (typed, { keepOld = false }) => {
      const uuid = await chooseToken(ctx, typed ?? (await uuidInUse(ctx)));
      await rotateToken(ctx, await (await ctx.api()).tokens.get(uuid), keepOld);
    });

  return [create, list, get, update, remove, rotate];
}

async function uuidInUse(ctx: TlexContext): Promise<string | undefined> {
  const [{ tokens }, { secret }] = [await ctx.api(), await ctx.settings()];
  return (await tokens.list()).find(({ token }) => token === secret)?.uuid;
}
