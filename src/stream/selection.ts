import { createHash } from "node:crypto";
import type { TlexClient } from "../api/client.js";
import type { Tlc } from "../api/types.js";
import { hasStatus, NotFoundError, UsageError } from "../kit/errors.js";
import { didYouMean, listSome, quote, wildcard } from "../kit/values/text.js";
import { isTlcIdentifier } from "../protocol/fields.js";

/** Share `index` of `count`, from 1. */
export interface Shard {
  index: number;
  count: number;
}

export interface Selection {
  /** Identifiers in any case, and patterns with `*` and `?`. */
  tlcs?: readonly string[];
  /** Every registered TLC. */
  all?: boolean;
  shard?: Shard;
}

/** The registered TLCs, or `undefined` when the token's role may not read them. */
export type Registry = readonly Tlc[] | undefined;

export function isPattern(text: string): boolean {
  return /[*?]/.test(text);
}

export async function readRegistry(client: TlexClient, signal?: AbortSignal): Promise<Registry> {
  try {
    return await client.tlcs.list({ signal });
  } catch (error) {
    if (hasStatus(error, 403)) return undefined;
    throw error;
  }
}

/** A token belongs to one domain, which shows in every TLC that it can read. */
export function domainOf(registry: Registry): string {
  const domains = [...new Set(registry?.flatMap(({ domain }) => domain ?? []))];
  if (domains.length === 1 && domains[0]) return domains[0];
  const why = !registry ? "this token may not read the TLCs" : `the TLCs are in ${listSome(domains) || "none"}`;
  throw new UsageError(`The domain is not set, and ${why}`, { hint: "Pass --domain, or set TLEX_DOMAIN." });
}

/**
 * The selected identifiers, in their registered spelling. With no registry they are taken as typed. With `onMissing`,
 * what the registry lacks is no error: a named TLC stays in the result as it was typed.
 */
export function resolveSelection(
  selection: Selection,
  registry: Registry,
  onMissing?: (error: NotFoundError) => void,
): string[] {
  const { tlcs = [], all, shard } = selection;
  if (!all && tlcs.length === 0) throw new UsageError("No TLC selected", { hint: "Pass --tlc, --tlc-file or --all." });
  for (const tlc of tlcs) checkIdentifier(tlc);
  if (!registry && (all || tlcs.some(isPattern))) {
    throw new UsageError("Patterns and --all need the list of TLCs, which this token may not read", {
      hint: "Name each TLC.",
    });
  }
  const registered = registry?.map(({ identifier }) => identifier);
  const known = new Set(registered);
  const named = tlcs.flatMap((tlc) => {
    try {
      return !registered || known.has(tlc) ? tlc : findRegistered(tlc, registered);
    } catch (error) {
      if (!onMissing || !(error instanceof NotFoundError)) throw error;
      onMissing(error);
      return isPattern(tlc) ? [] : tlc;
    }
  });
  const selected = [...new Set([...named, ...(all ? known : [])])];
  if (selected.length === 0 && !onMissing) throw new NotFoundError("No TLC is registered in this domain");
  return selected.filter((tlc) => inShard(tlc, shard));
}

/** The V-Log entries of the registry that the selection does not name. The service may not stream them at all. */
export function unnamedVlog({ tlcs = [] }: Selection, registry: Registry): Set<string> {
  const named = new Set(tlcs.map((tlc) => tlc.toLowerCase()));
  const entries = registry?.filter(({ type, identifier }) => type === "VLOG" && !named.has(identifier.toLowerCase()));
  return new Set(entries?.map(({ identifier }) => identifier));
}

export function checkIdentifier(text: string): void {
  if (isTlcIdentifier(text) || (isPattern(text) && /^[\x21-\x7e]{1,16}$/.test(text))) return;
  throw new UsageError(`${quote(text)} is not a TLC identifier`, {
    hint: "One has at most 8 ASCII characters, like NLZH0023.",
  });
}

/** The registered identifiers that one typed identifier or pattern stands for. */
export function findRegistered(typed: string, registered: readonly string[]): string[] {
  const found = registered.filter(matcher({ tlcs: [typed] }));
  if (found.length > 1 && !isPattern(typed)) {
    throw new UsageError(`${quote(typed)} is registered in several spellings: ${listSome(found)}`, {
      hint: "Type one exactly.",
    });
  }
  if (found.length > 0) return found;
  throw new NotFoundError(
    isPattern(typed) ? `No registered TLC matches ${quote(typed)}` : `TLC ${quote(typed)} is not registered`,
    {
      hint: `${didYouMean(typed, registered)}See "tlex tlcs list".`,
    },
  );
}

/** Returns a test of whether an identifier is selected, ignoring case. An empty selection matches every TLC of its shard. */
export function matcher({ tlcs = [], all, shard }: Selection): (tlc: string) => boolean {
  const literals = new Set(tlcs.map((tlc) => tlc.toLowerCase()));
  const patterns = tlcs.filter(isPattern).map(wildcard);
  const takesAll = all || tlcs.length === 0;
  return (tlc) =>
    (takesAll || literals.has(tlc.toLowerCase()) || patterns.some((pattern) => pattern.test(tlc))) &&
    inShard(tlc, shard);
}

/**
 * Rendezvous hashing: a TLC goes to the shard that scores highest with it. Adding a TLC moves no other, and adding a
 * shard moves only those that go to it. Machines on different releases must agree, so the score may never change.
 */
function inShard(tlc: string, shard: Shard | undefined): boolean {
  if (!shard) return true;
  const score = (index: number): string => createHash("sha256").update(`${index}/${tlc.toLowerCase()}`).digest("hex");
  const own = score(shard.index);
  for (let index = 1; index <= shard.count; index++) if (score(index) > own) return false;
  return true;
}
