import type { TlexClient } from "../api/client.js";
import { AppError, AuthError } from "../kit/errors.js";
import { onAbort, sleep } from "../kit/timers.js";
import { isPattern, matcher, type Selection } from "./selection.js";

const DEFAULT_REFRESH_MS = 60_000;
// However many sessions are refused, the registry is not read more often than this.
const SHORTEST_PAUSE_MS = 2000;

interface Handlers {
  onSelection(tlcs: string[]): void;
  onWarning(text: string): void;
}

/** Reads the registry now and then, and tells what the selection comes to. */
export class RegistryWatch {
  readonly #refreshMs: number;
  readonly #isSelected: (tlc: string) => boolean;
  #hurry = new AbortController();

  /** `first` is what the selection came to at the start, which settled the spelling of each named TLC. */
  constructor(
    private readonly client: TlexClient,
    { tlcs = [], all, shard, refreshMs = DEFAULT_REFRESH_MS }: Selection & { refreshMs?: number },
    first: readonly string[],
  ) {
    const patterns = tlcs.filter(isPattern);
    const matches = all || patterns.length > 0 ? matcher({ tlcs: patterns, all, shard }) : undefined;
    const named = new Set(first);
    this.#isSelected = (tlc) => named.has(tlc) || (matches?.(tlc) ?? false);
    this.#refreshMs = refreshMs;
  }

  checkNow(): void {
    this.#hurry.abort();
  }

  /** Rejects only when the token is refused. While the API is down, the selection stays as it was. */
  async run(signal: AbortSignal, { onSelection, onWarning }: Handlers): Promise<void> {
    onAbort(signal, () => this.checkNow());
    let isFailing = false;
    while (!signal.aborted) {
      await Promise.all([
        sleep(this.#refreshMs, this.#hurry.signal),
        sleep(Math.min(this.#refreshMs, SHORTEST_PAUSE_MS), signal),
      ]);
      if (signal.aborted) return;
      this.#hurry = new AbortController();
      try {
        const registry = await this.client.tlcs.list({ signal, retries: false });
        isFailing = false;
        // An empty answer is far more likely a fault than the end of every TLC.
        if (registry.length > 0 && !signal.aborted)
          onSelection(registry.map(({ identifier }) => identifier).filter(this.#isSelected));
      } catch (error) {
        if (error instanceof AuthError || !(error instanceof AppError)) throw error;
        if (!isFailing) onWarning(`Changes in the registry are not followed for now. ${error.message}`);
        isFailing = true;
      }
    }
  }
}
