export const WORD_SIZE = 8;

/** Text that is prepared once, to be written often. */
export interface Phrase {
  readonly words: readonly number[];
  readonly size: number;
}

/**
 * Cuts text into little-endian doubles, the widest store that needs no BigInt. Only a NaN could lose bits as a double,
 * and a NaN needs a DEL or a 0xff byte, which safe JSON never has.
 */
export function phraseOf(text: string): Phrase {
  const size = Buffer.byteLength(text);
  const bytes = Buffer.alloc(Math.ceil(size / WORD_SIZE) * WORD_SIZE);
  bytes.write(text);
  return {
    words: Array.from({ length: bytes.length / WORD_SIZE }, (_, at) => bytes.readDoubleLE(at * WORD_SIZE)),
    size,
  };
}
