import { oneOf } from "../../kit/program/define.js";
import { cellText, flatten } from "../../kit/values/json.js";
import { bodyField, counter } from "../core/inputs.js";
import { valueAt } from "../core/rows.js";
import { type Action, action, type Input, list, type Paging, type Tweaks } from "../core/table.js";

const PAGES: Paging = {
  inputs: [counter("page", "fetch this page, from 1", 1), counter("page_size", "rows to a page", 1)],
  first: { page: "1", page_size: "200" },
  // A bare list is whole. The link in `next` is never followed: it could lead anywhere, with the session id in it.
  hasMore: (answer) => Boolean(valueAt(answer, "next")),
  next: ({ query }) => ({ page: String(Number(query.page) + 1) }),
};

const SEARCH: Input<string> = {
  usage: "--search <text>",
  about: "only those with this text in a field, in any case",
  apply(draft, text) {
    const holds = (value: unknown): boolean => cellText(value).toLowerCase().includes(text.toLowerCase());
    draft.keep.push((row) => [...flatten(row).values()].some(holds));
  },
};

/** A switch that keeps the rows that pass a test. */
export function only(usage: string, about: string, test: (row: unknown) => boolean): Input {
  return { usage, about, apply: (draft) => draft.keep.push(test) };
}

/** A flag for a field of the same name that takes one of some words. */
export function choice(name: string, words: readonly string[]): Input<string> {
  return bodyField(name, `--${name} <${name}>`, `one of ${words.join(", ")}`, { parse: oneOf(words) });
}

export function pagedList({ inputs = [], ...tweaks }: Tweaks = {}): Action {
  return list({ paging: PAGES, inputs: [...inputs, SEARCH], ...tweaks });
}

/** PATCH and PUT, which every changeable object has. */
export function changes(tweaks?: Tweaks): Action[] {
  return [
    action("update", "PATCH {id}", "Update {it}", { body: true, details: "Fields left out stay.", ...tweaks }),
    action("replace", "PUT {id}", "Replace {it}", { body: true, details: "The body is the whole object." }),
  ];
}

export function blocking(consequence: string): Action[] {
  return [
    action("block", "PATCH {id}", "Block {it}", {
      fields: () => ({ blocked: true }),
      inputs: [bodyField("reason", "--reason <text>", "why, for the record")],
      confirm: consequence,
    }),
    action("unblock", "PATCH {id}", "Unblock {it}", { fields: () => ({ blocked: false }) }),
  ];
}

/** Links objects of these kinds to the parent. Their ids go in the body, as exact integers. */
export function link(summary: string, kinds: readonly string[], tweaks?: Tweaks): Action {
  return action("add", "POST", summary, {
    involves: kinds.map((kind) => `/${kind}s`),
    fields: ([, ...ids]) => Object.fromEntries(ids.map((id, index) => [`${kinds[index]}_id`, BigInt(id)])),
    ...tweaks,
  });
}

export function unlink(summary: string, tweaks?: Tweaks): Action {
  return action("remove", "DELETE {id}", summary, { confirm: true, ...tweaks });
}
