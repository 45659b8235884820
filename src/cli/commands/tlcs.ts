import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import type { Tlc } from "../../api/types.js";
import { UsageError } from "../../kit/errors.js";
import { command } from "../../kit/program/define.js";
import { checkIdentifier, findRegistered, isPattern, matcher } from "../../stream/selection.js";
import type { TlexContext } from "../context.js";
import { which } from "../input/pick.js";
import { tlcOption, whereOption } from "../input/selection-flags.js";
import { tlcFilter } from "../input/tlc-filter.js";
import { uuidFilter, wholeUuid } from "../input/uuid.js";
import { tlcView } from "../text/resources.js";

export function members(ctx: TlexContext): CommandUnknownOpts[] {
  const list = command("list", {
    summary: "List the TLCs registered in the domain",
    examples: ["tlex tlcs list", "tlex tlcs list --tlc 'NLZH*' --format csv"],
  })
    .addOption(tlcOption("only these TLCs"))
    .addOption(whereOption())
    .option("--type <type>", "only TCPStreaming or VLOG")
    .option("--account <uuid>", "only those of this account")
    .action(async ({ type, account, ...flags }) => {
      const [isSelected, isOfAccount] = [await tlcFilter(ctx, flags), uuidFilter(account)];
      const isWanted = (each: Tlc): boolean =>
        (!isSelected || isSelected(each.identifier)) &&
        (!type || each.type?.toLowerCase() === type.toLowerCase()) &&
        isOfAccount(each.account);
      await ctx.out.list((await (await ctx.api()).tlcs.list()).filter(isWanted), tlcView(await ctx.names()));
    });

  const get = command("get", { summary: "Show a TLC's registration", examples: ["tlex tlcs get NLZH0023"] })
    .argument("[tlc]", "its identifier, name or uuid")
    .action(async (typed) => ctx.out.item(await findTlc(ctx, typed), tlcView(await ctx.names())));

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
      await ctx.out.item(await (await ctx.api()).tlcs.create(identifier), tlcView(await ctx.names()));
    });

  const remove = command("delete", {
    summary: "Remove a TLC's registration (needs TLC_ADMIN)",
    examples: ["tlex tlcs delete NLZH0025 --yes --demo"],
  })
    .argument("[tlc]", "its identifier, name or uuid")
    .action(async (typed) => {
      ctx.actsAs = "TLC";
      const { uuid, identifier } = await findTlc(ctx, typed);
      const label = (await ctx.names()).label(identifier);
      await ctx.prompt.confirm(
        `Delete TLC ${label}`,
        "This ends every session that holds it, also those of other accounts, so their other TLCs are disconnected too.",
      );
      await (await ctx.api()).tlcs.delete(uuid);
      ctx.log.success(`Deleted TLC ${label}, which ends every session that held it.`);
    });

  return [list, get, create, remove];
}

/** A command that creates or deletes a TLC takes exactly one. */
function refusePattern(text: string): void {
  if (isPattern(text))
    throw new UsageError("This takes one TLC, not a pattern", { hint: 'See "tlex tlcs list --tlc".' });
}

async function findTlc(ctx: TlexContext, typed: string | undefined): Promise<Tlc> {
  const names = await ctx.names();
  if (typed === undefined) {
    return ctx.prompt.pick(which("TLC", "identifier or uuid", "tlcs"), async () =>
      (await (await ctx.api()).tlcs.list()).map((tlc) => ({ label: names.label(tlc.identifier), value: tlc })),
    );
  }
  const { tlcs } = await ctx.api();
  const [text = typed] = isPattern(typed) ? [] : names.resolve(typed);
  if (text.length > 16) return tlcs.get(await wholeUuid(text, "TLC", () => tlcs.list()));
  const all = await tlcs.list();
  const exact = all.find(({ identifier, uuid }) => identifier === text || uuid === text);
  if (exact) return exact;
  refusePattern(text);
  const identifiers = all.map(({ identifier }) => identifier);
  // Identifiers are hex digits too, and half of one must not select another TLC by its uuid.
  const uuid = identifiers.some(matcher({ tlcs: [`${text}*`] })) ? text : await wholeUuid(text, "TLC", async () => all);
  return all.find((tlc) => tlc.uuid === uuid) ?? findTlc(ctx, findRegistered(text, identifiers)[0]);
}
