import { Option } from "@commander-js/extra-typings";
import { SESSION_TYPES, type SessionType } from "../../api/types.js";
import { UsageError } from "../../kit/errors.js";
import { type Flag, listOf, oneOf } from "../../kit/program/define.js";
import { quote } from "../../kit/values/text.js";
import type { Shard } from "../../stream/selection.js";
import type { Condition } from "./names.js";

const MOST_SHARDS = 256;

export interface SelectionFlags {
  tlc?: string[];
  tlcFile?: string;
  tlcColumn?: string;
  where?: Condition[];
  all?: boolean;
  shard?: Shard;
}

export const parseSessionType = oneOf(SESSION_TYPES);

export function tlcOption(description: string): Flag<"--tlc <tlc>", string[]> {
  return new Option(
    "--tlc <tlc>",
    `${description}, by identifier, name or a pattern such as 7919*; comma-separated`,
  ).argParser(listOf(String));
}

export function whereOption(): Flag<"--where <column=value>", Condition[]> {
  return new Option("--where <column=value>", "only TLCs with this value in the file of --names; repeatable").argParser(
    (text, earlier: Condition[] = []) => [...earlier, parseCondition(text)],
  );
}

export function asOption(): Flag<"--as <session-type>", SessionType> {
  return new Option("--as <session-type>", "monitor, broker or tlc (default: monitor)").argParser(parseSessionType);
}

/** The flags that fill `SelectionFlags`. */
export function selectionOptions(): Option[] {
  return [
    tlcOption("these TLCs"),
    new Option("--tlc-file <file>", "the TLCs in a text list, CSV, xlsx, JSON or GeoJSON file; - for stdin"),
    new Option("--tlc-column <column>", "the header or number of that file's identifier column"),
    whereOption(),
    new Option("--all", "every registered TLC"),
    new Option("--shard <n/of>", "only this stable share of the selection, such as 2/4").argParser(parseShard),
  ];
}

function parseCondition(text: string): Condition {
  // cmd passes single quotes along.
  const unquoted = (part: string): string => part.trim().replace(/^(['"])(.*)\1$/s, "$2");
  const [, column, value = ""] = /^([^=]+)=(.*)$/s.exec(unquoted(text)) ?? [];
  if (column) return { column: column.trim(), value: unquoted(value) };
  throw new UsageError(`${quote(text)} is not a condition`, {
    hint: "Write a column and a value, as in city=Helmond.",
  });
}

function parseShard(text: string): Shard {
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count && count <= MOST_SHARDS) return { index, count };
  throw new UsageError(`${quote(text)} is not a share`, {
    hint: `Write 2/4 for the second of four; ${MOST_SHARDS} at most.`,
  });
}
