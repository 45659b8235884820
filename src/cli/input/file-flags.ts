import { Option } from "@commander-js/extra-typings";
import type { ExportColumns } from "../../formats/format.js";
import type { ReadOptions } from "../../formats/read.js";
import { UsageError } from "../../kit/errors.js";
import { oneOf } from "../../kit/program/define.js";
import { quote } from "../../kit/values/text.js";
import type { TlexContext } from "../context.js";

export interface FileFlags {
  column?: ExportColumns;
  assumeTlc?: string;
  stationary?: boolean;
}

/** The flags that override what tlex assumes about a file that it did not write. */
export function fileOptions(): Option[] {
  return [
    new Option(
      "--column <field=column>",
      "in a CSV log export, take time, payload or tlc from the column with this title or number (repeatable)",
    ).argParser(parseColumn),
    new Option("--assume-tlc <id>", "treat every message in a log export or packet capture as coming from this TLC"),
    new Option("--stationary", "the radio of a packet capture did not move, so count a pause as the TLC's silence"),
  ];
}

/** How a command reads files: warnings and notes go to stderr, and `-` is stdin. */
export function readOptions(ctx: TlexContext, flags: FileFlags): ReadOptions {
  const told = new Set<string>();
  return {
    stdin: () => ctx.stdin("a capture"),
    onDamage: (text) => ctx.log.warn(text),
    onNote: (text, topic = text) => {
      if (!told.has(topic)) ctx.log.note(text);
      told.add(topic);
    },
    columns: flags.column,
    tlc: flags.assumeTlc,
    isStationary: flags.stationary,
  };
}

function parseColumn(text: string, earlier: ExportColumns | undefined): ExportColumns {
  const [, field, column] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (field === undefined) {
    throw new UsageError(`${quote(text)} does not name a field and its column`, {
      hint: "Write, for example, --column time=timestamp or --column payload=4.",
    });
  }
  return { ...earlier, [oneOf(["time", "payload", "tlc"])(field)]: column };
}
