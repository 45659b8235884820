import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import type { TlexContext } from "../../context.js";
import { alertsCommand } from "./alerts.js";
import { checkCommand } from "./check.js";
import { forwardCommand } from "./forward.js";
import { recordCommand } from "./record.js";
import { replayCommand } from "./replay.js";
import { sendCommand } from "./send.js";
import { signalsCommand } from "./signals.js";
import { tailCommand } from "./tail.js";
import { topCommand } from "./top.js";

export function members(ctx: TlexContext): CommandUnknownOpts[] {
  const all = [
    tailCommand,
    signalsCommand,
    topCommand,
    checkCommand,
    alertsCommand,
    recordCommand,
    replayCommand,
    forwardCommand,
    sendCommand,
  ];
  return all.map((member) => member(ctx));
}
