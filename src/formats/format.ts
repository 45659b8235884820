import { UsageError } from "../kit/errors.js";
import type { Batch, Item } from "../records/batch.js";

/** A kind of file that holds messages. To add one, write its file and name it in `list.ts`. */
export interface Format {
  /** A stable name, such as `capture`. */
  name: string;
  /** What people call such a file, such as "a packet capture". */
  noun: string;
  /** Whether such a file is read when it lies in a folder that was given as input. */
  inFolders: boolean;
  /** Tells by the first bytes. From a slow pipe it is asked again each time that more of them have come. */
  recognises(head: Head): boolean;
  /** Loads the reader, so that a command pays only for the formats that it meets. */
  load(): Promise<Reader>;
}

/** Gives the records and events of one file, in constant memory. */
export type Reader = (file: OpenFile, options: ReaderOptions) => AsyncIterable<Batch>;

/** The start of a file, after gzip has been undone. */
export interface Head {
  bytes: Buffer;
  /** The same as text, from UTF-8 or UTF-16, without a byte order mark or leading white space. */
  text: string;
}

/** Marks the place among the chunks of a gzipped file where bytes are missing. */
export interface Break {
  kind: "cut" | "corrupt";
}

export interface OpenFile {
  /** What messages call the file. */
  name: string;
  /** Set only if the bytes can also be read at any position: for a file on disk that is not gzipped. */
  path?: string;
  head: Head;
  /** The whole content, from its first byte. */
  chunks: AsyncIterable<Buffer | Break>;
  /** Opens a file that lies inside this one. */
  openInner(bytes: AsyncIterable<Buffer>, name: string): Promise<Identified>;
}

export interface Identified extends OpenFile {
  /** Absent if no format recognises the content. */
  format?: Format;
  /** Lets go of a file that will not be read to its end. */
  close(): Promise<void>;
}

export interface ReaderOptions {
  /** Told of each damaged place. Reading goes on. */
  onDamage(text: string): void;
  /** Told what was assumed or left out. Only the first note on each `topic` needs to be shown. */
  onNote?(text: string, topic?: string): void;
  /** Reads a line of a capture in the place of `parseLine`, for a caller that can skip lines cheaply. */
  parse?(line: string): Item | undefined;
  /** The user's choice of columns in a log export, in place of those that would be assumed. */
  columns?: ExportColumns;
  /** The TLC of every message in a log export or packet capture, in place of the one that would be assumed. */
  tlc?: string;
  /** The receiver of a packet capture did not move, so a TLC that it stopped hearing was silent. */
  isStationary?: boolean;
}

/** Each is a column's title, or its number counted from 1. */
export type ExportColumns = Partial<Record<"time" | "payload" | "tlc", string>>;

/** The file holds no messages in any form that we read. Among several files, it is skipped with a warning. */
export class UnknownFile extends UsageError {}
