import { type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import { UsageError } from "../../../kit/errors.js";
import { command, oneOf, repeated, withOptions } from "../../../kit/program/define.js";
import { quote } from "../../../kit/values/text.js";
import type { TlexContext } from "../../context.js";
import { takeoverOption } from "../../input/takeover.js";
import { filterOptions, inputOption, playbackOptions, type SourceFlags } from "../../source/flags.js";

export function sendCommand(ctx: TlexContext): CommandUnknownOpts {
  const text = {
    summary: "Publish messages as a TLC or a broker, to test your own systems",
    details:
      "It takes hex, base64 or JSON messages as arguments, in a file or on stdin, or captures with --input. Each goes to the TLC that its record names, or else to every --tlc. Sending is paced inside the session's limits. These messages reach real intersections, so it asks first unless the host is this machine.",
    examples: [
      "tlex stream send --demo --as tlc --tlc NLZH0023 0104000000170018000b8102001536f0fa00040583201046011e40",
      "tlex stream send --demo --as tlc --input captures/ --type spatem,mapem --speed 1",
    ],
  };
  const input = inputOption().conflicts("file");
  input.description = "send the records of these captures, - for stdin";
  return withOptions<Omit<SourceFlags, "as">>(command("send", text), [...filterOptions(), input, ...playbackOptions()])
    .argument("[message...]", "hex, base64 or JSON, or the path of a file")
    .addOption(new Option("--as <sender>", "tlc or broker").argParser(oneOf(["TLC", "Broker"])).makeOptionMandatory())
    .option("--file <file>", "a binary message, or a text with one a line (repeatable)", repeated)
    .option(
      "--payload-type <byte>",
      "the type byte, such as 1 or 0x12; needed for a real service unless a record has it",
      parseByte,
    )
    .option("--singleplex", "with --as tlc: a session of one TLC, not named in each datagram")
    .addOption(takeoverOption())
    .action(async (messages, flags) => (await import("../../actions/send.js")).send(ctx, messages, flags));
}

function parseByte(text: string): number {
  if (/^(\d+|0x[0-9a-f]+)$/i.test(text) && Number(text) < 0xf0) return Number(text);
  throw new UsageError(`${quote(text)} is not a payload type`, {
    hint: "Use 0 to 0xef; the rest is the protocol's own.",
  });
}
