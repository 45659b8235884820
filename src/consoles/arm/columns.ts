import type { Column } from "../../kit/output/table.js";
import { isObject } from "../../kit/values/json.js";
import { findChoice, parseChoices } from "../core/fields.js";
import { type Tone, toned, valueAt } from "../core/rows.js";

const TONES: Readonly<Record<string, Tone>> = {
  available: "green",
  login: "green",
  locked: "yellow",
  warning: "yellow",
  minor: "yellow",
  major: "red",
  critical: "red",
  error: "red",
  logout: "red",
  unroutable: "red",
  unavailable: "red",
  not_available: "red",
};

/** Names a state, which ARM sends as a word, as a number, or as an object with both. `choices` reads like `A=0|B`. */
export function stateName(state: unknown, choices: string): unknown {
  const code = isObject(state) ? (state.status ?? state.description) : state;
  const choice = /^\d+$/.test(String(code)) ? findChoice(parseChoices(choices), code) : undefined;
  return choice?.name.toLowerCase() ?? code;
}

export function stateColumn(path: string, header: string, choices: string): Column<unknown> {
  return toned({ header, value: (row) => stateName(valueAt(row, path), choices) }, TONES);
}

export const LOCK_STATES = "unlocked=0|locked|locked-in|locked-out";

export const ADMIN_STATE = stateColumn("adminState", "admin", LOCK_STATES);
