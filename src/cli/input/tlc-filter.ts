import { matcher } from "../../stream/selection.js";
import type { TlexContext } from "../context.js";
import { readSelection } from "./selection.js";
import type { SelectionFlags } from "./selection-flags.js";

/** Returns a test for the TLCs that `--tlc` and `--where` select in a list, or `undefined` if neither flag is given. */
export async function tlcFilter(
  ctx: TlexContext,
  { tlc, where }: Pick<SelectionFlags, "tlc" | "where">,
): Promise<((tlc: string) => boolean) | undefined> {
  if (where) return matcher(await readSelection(ctx, { tlc, where }));
  return tlc && matcher({ tlcs: tlc });
}
