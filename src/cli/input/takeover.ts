import { Option } from "@commander-js/extra-typings";
import { sessionTlcs } from "../../api/sessions.js";
import type { Session } from "../../api/types.js";
import { listSome } from "../../kit/values/text.js";
import { takeOver } from "../../stream/takeover.js";
import type { TlexContext } from "../context.js";

export function takeoverOption(): Option<"--takeover"> {
  return new Option("--takeover", "first end the account's sessions that hold these TLCs, after asking");
}

/** Runs `open`, which claims the TLCs. With `--takeover`, the sessions that hold them are ended first, after asking. */
export async function claim<T>(
  ctx: TlexContext,
  tlcs: readonly string[],
  takeover: boolean | undefined,
  open: () => Promise<T>,
): Promise<T> {
  if (!takeover) return open();
  const confirm = (holders: readonly Session[]): Promise<void> =>
    ctx.prompt.confirm(
      `End session ${listSome(holders.map(({ token }) => token))}`,
      `Another program is disconnected from ${listSome(holders.flatMap(sessionTlcs))}.`,
    );
  return takeOver(await ctx.api(), { tlcs, type: ctx.actsAs, confirm }, open);
}
