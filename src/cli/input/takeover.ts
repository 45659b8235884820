import { Option } from "@commander-js/extra-typings";
import { sessionTlcs } from "../../api/sessions.js";
import type { Session } from "../../api/types.js";
import { listSome } from "../../kit/values/text.js";
import type { TlexContext } from "../context.js";

export function takeoverOption(): Option<"--takeover"> {
  return new Option("--takeover", "first end the account's sessions that hold these TLCs; asks before it does");
}

export function confirmTakeover(ctx: TlexContext): (holders: readonly Session[]) => Promise<void> {
  return (holders) =>
    ctx.prompt.confirm(
      `End session ${listSome(holders.map(({ token }) => token))}`,
      `Another program is disconnected from ${listSome(holders.flatMap(sessionTlcs))}.`,
    );
}
