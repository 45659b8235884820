import { cellText, flatten } from "../../kit/values/json.js";
import type { Call } from "../core/call.js";
import { allOptional, type Field } from "../core/fields.js";
import { bodyField, counter } from "../core/inputs.js";
import { fillPath } from "../core/operations.js";
import { valueAt } from "../core/rows.js";
import { type Action, action, type Input, list, type Paging, type Tweaks } from "../core/table.js";
import { integerIn } from "../core/values.js";

const PAGES: Paging = {
  inputs: [counter("page", "fetch this page, from 1", 1), counter("page_size", "the most rows on a page", 1)],
  first: { page: "1", page_size: "200" },
  // The link in `next` is never followed, because it could send the session id to any host.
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

export function pagedList({ inputs = [], ...tweaks }: Tweaks = {}): Action {
  return list({ paging: PAGES, inputs: [...inputs, SEARCH], ...tweaks });
}

/** Every object that can be changed has both a PATCH and a PUT. */
export function changes(body: readonly Field[], { inputs, example }: Tweaks = {}): Action[] {
  return [
    action("update", "PATCH {id}", "Update {it}", {
      body: allOptional(body),
      details: "Fudo keeps the fields that you leave out.",
      inputs,
      example,
    }),
    action("replace", "PUT {id}", "Replace {it}", {
      body,
      details: 'Give all its fields: those that you leave out may be lost. "update" changes only some.',
    }),
  ];
}

/** The `--safe` flag, which adds the newly created object to safes. */
export function intoSafes(kind: string): Input<unknown[]> {
  const addition = (safe: unknown, id: string): Call => ({
    purpose: `Add ${kind} ${id} to safe ${safe}`,
    method: "POST",
    path: fillPath(`/safes/{id}/${kind}s`, [String(safe)]),
    body: { [`${kind}_id`]: integerIn(id) ?? id },
  });
  return {
    usage: "--safe <id|name>",
    about: "add it to this safe afterwards (repeatable)",
    refers: "/safes",
    parse: (text, earlier = []) => [...earlier, text],
    apply: (draft, safes) => draft.followUps.push(...safes.map((safe) => (id: string) => addition(safe, id))),
  };
}

export function blocking(consequence: string): Action[] {
  return [
    action("block", "PATCH {id}", "Block {it}", {
      fixed: () => ({ blocked: true }),
      inputs: [bodyField("reason", "--reason <text>", "why, for the record")],
      confirm: consequence,
      several: "each",
    }),
    action("unblock", "PATCH {id}", "Unblock {it}", { fixed: () => ({ blocked: false }), several: "each" }),
  ];
}

/** Links objects of these kinds to the parent. Their ids go in the body, as exact integers. */
export function link(summary: string, kinds: readonly string[], tweaks?: Tweaks): Action {
  return action("add", "POST", summary, {
    involves: kinds.map((kind) => `/${kind}s`),
    fixed: ([, ...ids]) => Object.fromEntries(ids.map((id, index) => [`${kinds[index]}_id`, BigInt(id)])),
    ...tweaks,
  });
}

export function unlink(summary: string, tweaks?: Tweaks): Action {
  return action("remove", "DELETE {id}", summary, { confirm: true, ...tweaks });
}
