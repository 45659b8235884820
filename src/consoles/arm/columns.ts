import type { Column } from "../../kit/output/table.js";
import { isObject } from "../../kit/values/json.js";
import { type Tone, toned, valueAt } from "../core/rows.js";

const TONES: Readonly<Record<string, Tone>> = {
  available: "green",
  login: "green",
  locked: "yellow",
  warning: "yellow",
  minor: "yellow",
  major: "red",
  critical: "red",
  logout: "red",
  unroutable: "red",
  unavailable: "red",
  not_available: "red",
};

/** A state, which ARM sends as a word, as its number, or as both in an object. `words` are in order from 0. */
export function stateColumn(path: string, header: string, words: string): Column<unknown> {
  const value = (row: unknown): unknown => {
    const state = valueAt(row, path);
    const code = isObject(state) ? (state.status ?? state.description) : state;
    return (/^\d+$/.test(String(code)) && words.split(" ")[Number(code)]) || code;
  };
  return toned({ header, value }, TONES);
}

export const ADMIN_STATE = stateColumn("adminState", "admin", "unlocked locked locked-in locked-out");
