import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { group } from "../../../kit/program/define.js";
import type { TlexContext } from "../../context.js";
import { forwardCommand } from "./forward.js";
import { recordCommand } from "./record.js";
import { replayCommand } from "./replay.js";
import { sendCommand } from "./send.js";
import { tailCommand } from "./tail.js";

export function streamCommand(ctx: TlexContext): CommandUnknownOpts {
  const members = [tailCommand, recordCommand, replayCommand, forwardCommand, sendCommand];
  return group(
    "stream",
    "Watch, check, record and forward what intersections send",
    members.map((member) => member(ctx)),
  );
}
