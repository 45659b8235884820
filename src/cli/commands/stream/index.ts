import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { group } from "../../../kit/program/define.js";
import type { TlexContext } from "../../context.js";
import { checkCommand } from "./check.js";
import { forwardCommand } from "./forward.js";
import { recordCommand } from "./record.js";
import { replayCommand } from "./replay.js";
import { sendCommand } from "./send.js";
import { signalsCommand } from "./signals.js";
import { tailCommand } from "./tail.js";
import { topCommand } from "./top.js";

export function streamCommand(ctx: TlexContext): CommandUnknownOpts {
  const members = [
    tailCommand,
    signalsCommand,
    topCommand,
    checkCommand,
    recordCommand,
    replayCommand,
    forwardCommand,
    sendCommand,
  ];
  return group(
    "stream",
    "Watch, check, record and forward what intersections send",
    members.map((member) => member(ctx)),
  );
}
