import { bodyJson } from "../../kit/http/response.js";
import { formatJson } from "../../kit/values/json.js";
import type { Call } from "./call.js";
import type { ConsoleContext } from "./context.js";
import { idOf, rowsOf } from "./rows.js";
import type { Paging } from "./table.js";

/** The limit on pages, so that a faulty service cannot make a list go on for ever. */
const MOST_PAGES = 5000;
// One repeated page is normal: where pages count from 1, page 1 repeats the page that was fetched without a number.
const MOST_REPEATS = 2;
/** The manual gives no default size of a page. A list that is shorter than this is taken to be whole. */
const SMALLEST_PAGE = 10;

interface Listing {
  rows: readonly unknown[];
  /** Whether the appliance has more rows than these. */
  more?: "yes" | "maybe";
}

export async function readPage(ctx: ConsoleContext, call: Call, paging?: Paging): Promise<Listing> {
  const answer = bodyJson(await ctx.send(call));
  const rows = rowsOf(answer);
  const hasMore = paging ? paging.hasMore(answer, call.query ?? {}) : false;
  if (hasMore !== undefined) return { rows, more: hasMore ? "yes" : undefined };
  return { rows, more: rows.length >= Number(call.query?.limit ?? SMALLEST_PAGE) ? "maybe" : undefined };
}

/** Reads every page, and leaves out rows that were seen before. */
export async function readPages(
  ctx: ConsoleContext,
  call: Call,
  paging: Paging | undefined,
  mostPages = MOST_PAGES,
): Promise<Listing> {
  if (!paging) return readPage(ctx, call);
  const rows: unknown[] = [];
  const seen = new Set<string>();
  let query = { ...paging.first, ...call.query };
  for (let page = 0, repeats = 0; page < mostPages; page++) {
    const answer = bodyJson(await ctx.send({ ...call, query }));
    const received = rowsOf(answer);
    // Different rows without ids may look alike, so they count as repeats only if their whole page is repeated.
    const whole = received.every((row) => idOf({}, row)) ? "" : formatJson(received);
    const identity = (row: unknown): string => idOf({}, row) || whole;
    const fresh = received.filter((row) => !seen.has(identity(row)));
    for (const row of fresh) {
      seen.add(identity(row));
      rows.push(row);
    }
    repeats = fresh.length > 0 ? 0 : repeats + 1;
    const hasMore = paging.hasMore(answer, query);
    if (!(hasMore ?? received.length > 0) || repeats === MOST_REPEATS)
      return { rows, more: hasMore ? "yes" : undefined };
    query = { ...query, ...paging.next({ answer, rows: received, query }) };
  }
  return { rows, more: "yes" };
}
