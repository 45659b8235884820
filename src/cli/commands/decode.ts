import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { command, repeated } from "../../kit/program/define.js";
import type { TlexContext } from "../context.js";
import { fileOptions } from "../input/file-flags.js";

const SAMPLE = "0104000000170018000b8102001536f0fa00040583201046011e40";

export function decodeCommand(ctx: TlexContext): CommandUnknownOpts {
  const decode = command("decode", {
    summary: "Decode messages given as hex, base64, a packet or a file",
    details:
      "It takes a message or a whole packet, pasted or in a file, and also packet captures, UDAP's log export and its own captures. With no argument it reads stdin. It needs no service. It exits with 1 if a message does not decode, and with 2 if a line holds none; the others are printed all the same.",
    examples: [
      `tlex decode ${SAMPLE}`,
      "tlex stream tail --demo --count 3 --raw --jq .payload | tlex decode --json",
      "tlex decode drive.pcapng --json",
      `tlex decode ${SAMPLE} --format pcapng > message.pcapng`,
    ],
    extraFormats: ["pcapng"],
  })
    .argument("[message...]", "hex or base64, or the path of a file or folder")
    .option("--file <file>", "a file to read, whatever its name looks like (repeatable)", repeated)
    .option("--raw", "add the bytes, as hex");
  for (const option of fileOptions()) decode.addOption(option);
  return decode.action(async (messages, { file = [], raw = false, ...flags }) => {
    const { decodeAll } = await import("../actions/decode.js");
    await decodeAll(ctx, { ...flags, messages, files: file, raw });
  });
}
