import type { TlexClient } from "../api/client.js";
import type { Tlc } from "../api/types.js";
import { errorMessage, hasStatus } from "../kit/errors.js";
import { onAbort, sleep } from "../kit/timers.js";
import { isPattern, matcher, type Selection, unnamedVlog } from "./selection.js";
import { TokenGrace, type TokenRenewal } from "./token.js";

const DEFAULT_REFRESH_MS = 60_000;
// However many sessions are refused, the registry is not read more often than this.
const SHORTEST_PAUSE_MS = 2000;
const AFTER_REFUSED_TOKEN_MS = 5000;

interface Handlers {
  /** `optional` are the V-Log entries that the user did not name. Their refusal is no gap. */
  onSelection(tlcs: string[], optional: ReadonlySet<string>): void;
  onWarning(text: string): void;
}

/** Reads the registry at intervals, and reports which TLCs the selection matches now. */
export class RegistryWatch {
  readonly #isSelected: (tlc: string) => boolean;
  /** Named TLCs that the registry has not listed yet, by their lower case. They stay selected as they were typed. */
  readonly #awaited: Map<string, string>;
  readonly #named: Set<string>;
  /** What the last read selected. */
  #listed: readonly string[];
  #hurry = new AbortController();

  /** `first` are the TLCs that the selection matched at the start, each registered one in its registered spelling. */
  constructor(
    private readonly client: TlexClient,
    private readonly selection: Selection & { refreshMs?: number },
    first: readonly string[],
    registry: readonly Tlc[],
  ) {
    const { tlcs = [], all, shard } = selection;
    const patterns = tlcs.filter(isPattern);
    const matches = all || patterns.length > 0 ? matcher({ tlcs: patterns, all, shard }) : undefined;
    const registered = new Set(registry.map(({ identifier }) => identifier));
    this.#listed = first.filter((tlc) => registered.has(tlc));
    this.#named = new Set(this.#listed);
    this.#awaited = new Map(first.filter((tlc) => !registered.has(tlc)).map((tlc) => [tlc.toLowerCase(), tlc]));
    this.#isSelected = (tlc) => this.#named.has(tlc) || (matches?.(tlc) ?? false);
  }

  checkNow(): void {
    this.#hurry.abort();
  }

  /** A failed read leaves the selection as it was. It rejects only when the token has been revoked. */
  async run(signal: AbortSignal, renewal: TokenRenewal, { onSelection, onWarning }: Handlers): Promise<void> {
    onAbort(signal, () => this.checkNow());
    const grace = new TokenGrace(renewal);
    const { refreshMs = DEFAULT_REFRESH_MS } = this.selection;
    let problem: unknown;
    while (!signal.aborted) {
      await Promise.all([
        sleep(hasStatus(problem, 401) ? Math.min(refreshMs, AFTER_REFUSED_TOKEN_MS) : refreshMs, this.#hurry.signal),
        sleep(Math.min(refreshMs, SHORTEST_PAUSE_MS), signal),
      ]);
      if (signal.aborted) return;
      this.#hurry = new AbortController();
      try {
        const registry = await this.client.tlcs.list({ signal, retries: false });
        problem = undefined;
        grace.accepted();
        // An empty answer is far more likely a fault than the end of every TLC.
        if (registry.length > 0 && !signal.aborted)
          onSelection(this.#select(registry), unnamedVlog(this.selection, registry));
      } catch (error) {
        if (signal.aborted) return;
        const outlook = hasStatus(error, 401) ? `. ${grace.outlook}` : "";
        if (!problem || (outlook && !hasStatus(problem, 401)))
          onWarning(`Changes in the registry are not followed for now. ${errorMessage(error)}${outlook}`);
        problem = error;
        // A 403 may come from a proxy, or from a role that may still stream, so it never ends healthy streams.
        if (hasStatus(error, 401)) await grace.refused(error);
        else if (hasStatus(error, 403)) await renewal.renew();
      }
    }
  }

  /** A TLC is dropped only when two reads in a row lack it, because one answer may be incomplete. */
  #select(registry: readonly Tlc[]): string[] {
    const registered = registry.map(({ identifier }) => identifier);
    for (const tlc of registered) if (this.#awaited.delete(tlc.toLowerCase())) this.#named.add(tlc);
    const before = this.#listed;
    this.#listed = registered.filter(this.#isSelected);
    return [...new Set([...this.#listed, ...before, ...this.#awaited.values()])];
  }
}
