import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { command, repeated } from "../../kit/program/define.js";
import type { TlexContext } from "../context.js";

const SAMPLE = "0104000000170018000b8102001536f0fa00040583201046011e40";

export function decodeCommand(ctx: TlexContext): CommandUnknownOpts {
  return command("decode", {
    summary: "Decode messages given as hex, base64 or a file",
    details:
      "With no argument it reads stdin: one message a line, or one binary message. It needs no service. It exits with 1 if a message does not decode, and with 2 if a line holds none; the others are printed all the same.",
    examples: [
      `tlex decode ${SAMPLE}`,
      "tlex stream tail --demo --count 3 --raw --jq .payload | tlex decode --json",
      `tlex decode ${SAMPLE} --format pcapng > message.pcapng`,
    ],
    extraFormats: ["pcapng"],
  })
    .argument("[message...]", "hex or base64, or the path of a file")
    .option("--file <file>", "a binary message, or a text with one a line (repeatable)", repeated)
    .option("--raw", "add the bytes, as hex")
    .action(async (messages, { file = [], raw = false }) => {
      const { decodeAll } = await import("../actions/decode.js");
      await decodeAll(ctx, { messages, files: file, raw });
    });
}
