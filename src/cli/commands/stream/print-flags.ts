import { Option } from "@commander-js/extra-typings";
import type { PrintOptions } from "../../text/printer.js";

export interface PrintFlags {
  raw?: boolean;
  decode: boolean;
  events?: boolean;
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
