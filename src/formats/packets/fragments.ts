const MOST_OPEN = 64;
const MOST_PARTS = 64;

export interface Fragment {
  /** The addresses and the number that the parts of one IP packet share. */
  key: string;
  offset: number;
  isLast: boolean;
  bytes: Buffer;
}

/** Puts IP packets together again. A MAPEM over UDP is often larger than an Ethernet frame. */
export class Fragments {
  readonly #open = new Map<string, Map<number, Fragment>>();

  /** The whole content, if this was the last part that was missing. */
  add(fragment: Fragment): Buffer | undefined {
    const { key } = fragment;
    const parts = this.#open.get(key) ?? new Map<number, Fragment>();
    const [oldest = key] = this.#open.set(key, parts.set(fragment.offset, fragment)).keys();
    if (this.#open.size > MOST_OPEN) this.#open.delete(oldest);
    if (parts.size > MOST_PARTS) this.#open.delete(key);
    const run: Buffer[] = [];
    for (let part = parts.get(0); part?.bytes.length; part = parts.get(part.offset + part.bytes.length)) {
      run.push(part.bytes);
      if (!part.isLast) continue;
      this.#open.delete(key);
      return Buffer.concat(run);
    }
    return undefined;
  }
}
