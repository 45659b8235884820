import { UsageError } from "../../kit/errors.js";
import { listSome } from "../../kit/values/text.js";

const UUID_START = /^[\da-f][\da-f-]{0,34}…?$/i;

/** Whether the text could be the start of a uuid, as typed or as copied from a narrow table. */
function isUuidStart(typed: string): boolean {
  return UUID_START.test(typed);
}

/**
 * The whole uuid for the start of one. Text that starts no known uuid is returned as it is, so that the service says
 * what is wrong with it.
 */
export async function wholeUuid(
  typed: string,
  noun: string,
  known: () => Promise<readonly { uuid: string }[]>,
): Promise<string> {
  if (!isUuidStart(typed)) return typed;
  const start = typed.replace(/…$/, "").toLowerCase();
  const listed = await known().catch(() => []);
  const found = [...new Set(listed.map(({ uuid }) => uuid))].filter((uuid) => uuid.toLowerCase().startsWith(start));
  if (found.includes(typed)) return typed;
  if (found.length <= 1) return found[0] ?? typed;
  throw new UsageError(`More than one ${noun} has a uuid that starts with ${start}: ${listSome(found)}`, {
    hint: "Give more of it.",
  });
}

/** Returns a test for a uuid filter, which may be only the start of a uuid. Without a filter, everything passes. */
export function uuidFilter(typed: string | undefined): (uuid: string | undefined) => boolean {
  if (typed === undefined) return () => true;
  const start = typed.replace(/…$/, "").toLowerCase();
  return (uuid) => uuid === typed || (isUuidStart(typed) && String(uuid).toLowerCase().startsWith(start));
}
