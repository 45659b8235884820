import { NotFoundError, UsageError } from "../../kit/errors.js";
import { readBytes } from "../../kit/input/read.js";
import type { Choice } from "../../kit/terminal/prompter.js";
import { plural } from "../../kit/values/text.js";
import { checkIdentifier, matcher, type Registry, resolveSelection, type Selection } from "../../stream/selection.js";
import type { TlexContext } from "../context.js";
import type { SelectionFlags } from "./selection-flags.js";

interface Picking {
  one?: boolean;
  /** The TLCs that are ticked when the picker opens. */
  present?: readonly string[];
}

/** The TLCs that the flags select. With `--where`, those that are not registered are left out. */
export async function readSelection(
  ctx: TlexContext,
  flags: SelectionFlags,
  registry: () => Promise<Registry> = async () => undefined,
): Promise<Selection> {
  const selection = await readListed(ctx, flags, registry);
  if (!flags.where) return selection;
  const names = await ctx.names({ needed: true });
  const chosen = names.where(flags.where).filter(matcher({ ...selection, shard: undefined }));
  if (chosen.length === 0) throw new NotFoundError(`No selected TLC in ${names.file} meets every --where`);
  const registered = (await registry())?.map(({ identifier }) => identifier);
  const tlcs = registered?.filter(matcher({ tlcs: chosen })) ?? chosen;
  const left = `${plural(chosen.length - tlcs.length, "TLC")} that --where selects`;
  if (tlcs.length === 0)
    throw new NotFoundError(`None of the ${left} is registered`, { hint: 'See "tlex tlcs list".' });
  if (tlcs.length < chosen.length) ctx.log.warn(`Left out as not registered: ${left}.`);
  return { tlcs, shard: selection.shard };
}

/** The TLCs of `--tlc` and `--tlc-file`. The registry, where there is one, helps to find the file's column. */
async function readListed(
  ctx: TlexContext,
  { tlc = [], tlcFile, tlcColumn, all, shard }: SelectionFlags,
  registry: () => Promise<Registry>,
): Promise<Selection> {
  for (const each of tlc) checkIdentifier(each);
  if (tlcFile === undefined) {
    if (tlcColumn !== undefined) throw new UsageError("--tlc-column needs --tlc-file");
    return { tlcs: tlc, all, shard };
  }
  const [{ parseTlcFile }, { MOST_LIST_BYTES }] = await Promise.all([
    import("./lists/tlc-file.js"),
    import("./lists/sheet.js"),
  ]);
  const bytes = await readBytes({ path: tlcFile, what: "the TLC file", mostBytes: MOST_LIST_BYTES, stdin: ctx.stdin });
  const listed = await parseTlcFile(bytes, {
    name: tlcFile === "-" ? "stdin" : tlcFile,
    column: tlcColumn,
    registered: (await registry())?.map(({ identifier }) => identifier) ?? [],
    warn: (text) => ctx.log.warn(text),
  });
  return { tlcs: [...tlc, ...listed], all, shard };
}

/**
 * The TLCs that the flags select at the service. If the flags name none, the user picks; with `--demo`, all of the
 * demo's TLCs are taken.
 */
export async function chooseSelection(
  ctx: TlexContext,
  flags: SelectionFlags,
  { one = false, present = [] }: Picking = {},
): Promise<Selection> {
  const selection = await readSelection(ctx, flags, () => ctx.registry());
  if (selection.all || selection.tlcs?.length) return selection;
  const otherwise = new UsageError("No TLC selected", {
    hint: one ? "Pass --tlc." : "Pass --tlc, --tlc-file or --all.",
  });
  const load = async (): Promise<Choice<string>[]> => {
    const registry = await ctx.registry();
    if (!registry) throw otherwise;
    const names = await ctx.names();
    return registry.map(({ identifier }) => ({
      label: names.label(identifier),
      value: identifier,
      ticked: present.includes(identifier),
    }));
  };
  if (ctx.flags.demo)
    return { ...selection, tlcs: (await load()).slice(0, one ? 1 : undefined).map(({ value }) => value) };
  if (one) return { ...selection, tlcs: [await ctx.prompt.pick({ message: "Which TLC?", otherwise }, load)] };
  return { ...selection, tlcs: await ctx.prompt.pickMany({ message: "Which TLCs?", otherwise }, load) };
}

/** Like `chooseSelection`, but returns the identifiers, spelled as they are registered. */
export async function chooseTlcs(ctx: TlexContext, flags: SelectionFlags, picking?: Picking): Promise<string[]> {
  return resolveSelection(await chooseSelection(ctx, flags, picking), await ctx.registry());
}
