import { Option } from "@commander-js/extra-typings";
import { SESSION_TYPES, type SessionType } from "../../api/types.js";
import { UsageError } from "../../kit/errors.js";
import { type Flag, listOf, oneOf } from "../../kit/program/define.js";
import { quote } from "../../kit/values/text.js";
import type { Shard } from "../../stream/selection.js";

const MOST_SHARDS = 256;

export interface SelectionFlags {
  tlc?: string[];
  tlcFile?: string;
  tlcColumn?: string;
  all?: boolean;
  shard?: Shard;
}

export const parseSessionType = oneOf(SESSION_TYPES);

export function tlcOption(description: string): Flag<"--tlc <tlc>", string[]> {
  return new Option("--tlc <tlc>", `${description}; repeatable or comma-separated, and 7919* is a pattern`).argParser(
    listOf(String),
  );
}

export function asOption(): Flag<"--as <session-type>", SessionType> {
  return new Option("--as <session-type>", "monitor, broker or tlc (default: monitor)").argParser(parseSessionType);
}

/** The flags that fill `SelectionFlags`. */
export function selectionOptions(): Option[] {
  return [
    tlcOption("these TLCs"),
    new Option("--tlc-file <file>", "the TLCs in a list or a spreadsheet's CSV, - for stdin"),
    new Option("--tlc-column <column>", "the header or number of that file's identifier column"),
    new Option("--all", "every registered TLC"),
    new Option("--shard <n/of>", "only this stable share of the selection, such as 2/4").argParser(parseShard),
  ];
}

function parseShard(text: string): Shard {
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count && count <= MOST_SHARDS) return { index, count };
  throw new UsageError(`${quote(text)} is not a share`, {
    hint: `Write 2/4 for the second of four; ${MOST_SHARDS} at most.`,
  });
}
