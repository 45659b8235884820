// A block is a Parquet file that compaction made of a capture. This is version 1 of its format, which
// docs/reference/archive.md describes.
import type { Fingerprint } from "../fingerprint.js";
import type { Codec } from "../parquet/decode.js";
import type { Contents } from "../tally.js";

export const BLOCK_VERSION = 1;

/** The key of the summary among the file's key-value metadata. */
export const SUMMARY_KEY = "tlex";

/** In the order in which they are stored. */
export const COLUMNS = {
  time: "timestamp",
  tlc: "text",
  type: "text",
  payloadType: "integer",
  size: "category",
  origin: "long",
  published: "long",
  sent: "long",
  received: "long",
  latencyMs: "longCategory",
  publisher: "text",
  resent: "boolean",
  payload: "bytes",
  error: "text",
  event: "text",
  line: "text",
  seq: "long",
} as const;

export type ColumnName = keyof typeof COLUMNS;

/** A range of the file's bytes, with their CRC-32. */
export type Extent = [offset: number, length: number, crc: number];

/** All that is needed to place a block in a folder, or to skip it. */
export interface Summary {
  version: number;
  /** The name that the block was given. */
  name: string;
  source: Fingerprint;
  codec: Codec;
  /** The time of the first row that has one. Times are null if no row has one. */
  start: number | null;
  from: number | null;
  until: number | null;
  /** Whether some rows have no time. */
  hasUntimed: boolean;
  /** Whether no row is a SPATEM or an event. */
  isSideline: boolean;
  /** A few of the TLCs, by which the blocks of one recorder find each other. */
  sample: string[];
  /** The `Index`, as JSON. Both sections are compressed with Brotli. */
  index: Extent;
  /** The MAPEMs that were valid when the block began, as the lines of a capture. */
  maps: Extent;
}

export interface Index extends Contents {
  windows: Window[];
}

/** Rows that arrived one after the other. They are stored sorted by TLC, and `seq` gives their order back. */
export interface Window {
  firstSeq: number;
  rows: number;
  /** Null if a row has no time. */
  span: [from: number, until: number] | null;
  /** The stretches in which records kept coming. They show a reader that skips those rows that time went on. */
  heard: [from: number, until: number][];
  groups: Group[];
}

/** Rows of each kind have their own row groups, so that events and MAPEMs can be read without the rest. */
export const KINDS = ["events", "maps", "traffic"] as const;

export interface Group {
  kind: (typeof KINDS)[number];
  extent: Extent;
  /** The first and last TLC, as positions in the index's sorted `tlcs`. Absent if a row has no TLC. */
  tlcs?: [first: number, last: number];
}
