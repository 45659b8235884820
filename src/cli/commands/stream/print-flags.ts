import { Option } from "@commander-js/extra-typings";
import { groupOption } from "../../input/groups.js";
import type { PrintOptions } from "../../text/printer.js";

export interface PrintFlags {
  raw?: boolean;
  decode: boolean;
  events?: boolean;
}

export interface ViewFlags {
  changes?: boolean;
  group?: string[];
  out?: string;
}

/** The flags of `tail` and `replay` that say which records are printed, and where. */
export function viewOptions(): Option[] {
  return [
    new Option("--changes", "print a SPATEM only when a signal or the controller's status changes"),
    groupOption("show and compare only these signal groups"),
    new Option("--out <file>", "write to this file; .pcapng, .csv or .ndjson chooses the format"),
  ].map((option) => option.helpGroup("What to write:"));
}

/** The flags that say what goes into each record. */
export function printOptions(): Option[] {
  return [
    new Option("--raw", "add each payload, as hex"),
    new Option("--no-decode", "give the payload instead of the message"),
    new Option("--events", "put connection events among the records"),
  ].map((option) => option.helpGroup("What to write:"));
}

export function printOptionsOf({ raw = false, decode, events }: PrintFlags): PrintOptions {
  return { raw, decode, events };
}
