import { UsageError } from "../../kit/errors.js";
import { counter } from "../core/inputs.js";
import { idOf, rowsOf, valueAt } from "../core/rows.js";
import type { Paging } from "../core/table.js";

const LIMIT = counter("limit", "the most rows on a page", 1);
const FIRST = { limit: "200" };

function numberAt(answer: unknown, path: string): number | undefined {
  const value = valueAt(answer, path);
  return typeof value === "number" ? value : undefined;
}

/** The manual does not say whether pages count from 0 or 1, so the first page is requested without a number. */
export const BY_PAGE: Paging = {
  inputs: [LIMIT, counter("page", "fetch this page")],
  first: FIRST,
  hasMore(answer, query) {
    const [page, pages] = [numberAt(answer, "pageNumber"), numberAt(answer, "totalPages")];
    if (page === undefined || pages === undefined) return undefined;
    if (query.page === undefined) return pages > 1;
    if (page >= pages || (page === 0 && pages === 1)) return false;
    // The page before the total is the last one only if pages count from 0, which is not known.
    return page === 0 || page < pages - 1 ? true : undefined;
  },
  next: ({ answer, query }) => ({ page: String(Number(query.page ?? numberAt(answer, "pageNumber") ?? 0) + 1) }),
};

export const BY_ID: Paging = {
  inputs: [
    LIMIT,
    counter("before", "only those newer than this id"),
    counter("after", "only those older than this id"),
  ],
  first: FIRST,
  hasMore: () => undefined,
  next({ rows, query }) {
    if (query.sort !== undefined) {
      throw new UsageError("--all cannot be used with --sort here, as ARM finds the next page by id", {
        hint: "Leave out --sort, or ask for one large page with --limit.",
      });
    }
    return { after: String(rows.reduce((least: number, row) => Math.min(least, Number(idOf({}, row))), Infinity)) };
  },
};

export const BY_INDEX: Paging = {
  inputs: [
    LIMIT,
    counter("before", "go back to the page with this index, from 0"),
    counter("after", "go on to the page with this index"),
  ],
  first: FIRST,
  hasMore(answer, query) {
    if (!valueAt(answer, "cursor")) return undefined;
    const next = numberAt(answer, "cursor.after") ?? -1;
    if (next < 0 || rowsOf(answer).length === 0) return false;
    return next > Number(query.after ?? 0) ? true : undefined;
  },
  next: ({ answer, query }) => ({ after: String(numberAt(answer, "cursor.after") ?? Number(query.after ?? 0) + 1) }),
};

export const BY_CURSOR: Paging = {
  inputs: [counter("cursor", "go on from this cursor")],
  first: {},
  hasMore: (answer) => Number(valueAt(answer, "cursor") ?? -1) >= 0,
  next: ({ answer }) => ({ cursor: String(valueAt(answer, "cursor")) }),
};
