import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import type { Tlc } from "../../api/types.js";
import { UsageError } from "../../kit/errors.js";
import { command } from "../../kit/program/define.js";
import { checkIdentifier, findRegistered, isPattern, matcher } from "../../stream/selection.js";
import type { TlexContext } from "../context.js";
import { which } from "../input/pick.js";
import { tlcOption } from "../input/selection-flags.js";
import { tlcView } from "../text/resources.js";

export function members(ctx: TlexContext): CommandUnknownOpts[] {
  const list = command("list", {
    summary: "List the TLCs registered in the domain",
    examples: ["tlex tlcs list", "tlex tlcs list --tlc 'NLZH*' --format csv"],
  })
    .addOption(tlcOption("only these TLCs"))
    .option("--type <type>", "only TCPStreaming or VLOG")
    .option("--account <uuid>", "only those of this account")
    .action(async ({ tlc, type, account }) => {
      const isSelected = matcher({ tlcs: tlc });
      const isWanted = (each: Tlc): boolean =>
        isSelected(each.identifier) &&
        (!type || each.type?.toLowerCase() === type.toLowerCase()) &&
        (!account || each.account === account);
      await ctx.out.list((await (await ctx.api()).tlcs.list()).filter(isWanted), tlcView);
    });

  const get = command("get", { summary: "Show a TLC's registration", examples: ["tlex tlcs get NLZH0023"] })
    .argument("[tlc]", "its identifier or uuid")
    .action(async (typed) => ctx.out.item(await findTlc(ctx, typed), tlcView));

  const create = command("create", {
    summary: "Register a TLC (needs TLC_ADMIN)",
    examples: ["tlex tlcs create 7919ffff --demo"],
  })
    .argument("[identifier]", "at most 8 ASCII characters")
    .action(async (typed) => {
      ctx.actsAs = "TLC";
      const question = { message: "Identifier:", otherwise: new UsageError("No identifier given") };
      const identifier = typed ?? (await ctx.prompt.text(question, { check: checkIdentifier }));
      checkIdentifier(identifier);
      refusePattern(identifier);
      await ctx.out.item(await (await ctx.api()).tlcs.create(identifier), tlcView);
    });

  const remove = command("delete", {
    summary: "Remove a TLC's registration (needs TLC_ADMIN)",
    examples: ["tlex tlcs delete NLZH0025 --yes --demo"],
  })
    .argument("[tlc]", "its identifier or uuid")
    .action(async (typed) => {
      ctx.actsAs = "TLC";
      const { uuid, identifier } = await findTlc(ctx, typed);
      await ctx.prompt.confirm(`Delete TLC ${identifier}`, "No session can include it afterwards.");
      await (await ctx.api()).tlcs.delete(uuid);
      ctx.log.success(`Deleted TLC ${identifier}.`);
    });

  return [list, get, create, remove];
}

/** A pattern will not do where something is created or deleted. */
function refusePattern(text: string): void {
  if (isPattern(text))
    throw new UsageError("This takes one TLC, not a pattern", { hint: 'See "tlex tlcs list --tlc".' });
}

async function findTlc(ctx: TlexContext, typed: string | undefined): Promise<Tlc> {
  if (typed === undefined) {
    return ctx.prompt.pick(which("TLC", "identifier or uuid", "tlcs"), async () =>
      (await (await ctx.api()).tlcs.list()).map((tlc) => ({ label: tlc.identifier, value: tlc })),
    );
  }
  const { tlcs } = await ctx.api();
  if (typed.length > 16) return tlcs.get(typed);
  const all = await tlcs.list();
  const exact = all.find(({ identifier, uuid }) => identifier === typed || uuid === typed);
  if (exact) return exact;
  refusePattern(typed);
  const [identifier] = findRegistered(
    typed,
    all.map((tlc) => tlc.identifier),
  );
  return findTlc(ctx, identifier);
}
