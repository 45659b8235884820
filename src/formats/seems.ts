// biome-ignore-all lint/suspicious/noControlCharactersInRegex: the patterns are the first bytes of binary files
import { type Head, type OpenFile, UnknownFile } from "./format.js";

const READABLE =
  "tlex reads its own captures, pcap and pcapng, UDAP's log export (CSV, zip or tar) and ITF topology files.";
const UNPACK = "Unpack it first. tlex unpacks only gzip, zip and tar by itself.";
const SAVE_AS_CSV = "If it is a log export, save it as CSV. A list of TLCs goes with --tlc-file or --names.";

/** Kinds of file that hold no messages as they are: how they start in Latin-1, what they are, and what to do. */
const SIGNATURES: readonly (readonly [start: RegExp, kind: string, hint?: string])[] = [
  [/^PK\x03\x04.*(xl\/|spreadsheet)/s, "a spreadsheet workbook", SAVE_AS_CSV],
  [/^PK\x03\x04/, "an office document or workbook", SAVE_AS_CSV],
  [/^\xd0\xcf\x11\xe0/, "an Office file of the older kind, such as .xls", SAVE_AS_CSV],
  [/^%PDF-/, "a PDF document"],
  [/^(\x89PNG|\xff\xd8\xff|GIF8[79]a)/, "an image"],
  [/^7z\xbc\xaf/, "a 7-Zip archive", UNPACK],
  [/^Rar!/, "a RAR archive", UNPACK],
  [/^\xfd7zXZ/, "compressed with xz", UNPACK],
  [/^BZh\d1AY/, "compressed with bzip2", UNPACK],
  [/^\x28\xb5\x2f\xfd/, "compressed with Zstandard", UNPACK],
  [/^\x04\x22\x4d\x18/, "compressed with LZ4", UNPACK],
  [/^\x1f\x8b/, "gzipped twice", "Unpack it once with gunzip."],
  [
    /^PAR1/,
    "a Parquet file",
    "tlex reads the Parquet of its own archive from a file on disk, not gzipped or from a pipe.",
  ],
  [/^SQLite format 3/, "an SQLite database"],
  [/^(\x7fELF|MZ\x90)/, "a program"],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer and not the file itself", 'Get the file with "git lfs pull".'],
];

/** The same for the decoded text, in the order in which they are tried. */
const TEXTS: typeof SIGNATURES = [
  [/^(<!doctype html|<html)/i, "a web page", "If it was downloaded, the site may have asked for a login instead."],
  [/^<[?!\w]/, "XML, but no ITF topology"],
  [/^\{.*"(FeatureCollection|geometry)"/s, "GeoJSON", "A list of TLCs goes with --tlc-file or --names."],
];

const BINARY = /[\0-\x08\x0e-\x19]/;

/** Looser signs, which a capture with a damaged start or a list of messages may show too. */
const GUESSES: typeof SIGNATURES = [
  [BINARY, "binary data of an unknown kind"],
  [/^[{[]/, "JSON, but no line holds a record or an event"],
  [
    /^.*[,;\t].*[\r\n]+.*[,;\t]/,
    "a table with no column of messages",
    "In a log export, name the column with --column payload=TITLE.",
  ],
  [/^/, "text, in which no line holds a record or an event"],
];

function certainKind({ bytes, text }: Head): (typeof SIGNATURES)[number] | undefined {
  const raw = bytes.toString("latin1");
  return SIGNATURES.find(([start]) => start.test(raw)) ?? TEXTS.find(([start]) => start.test(text));
}

/** Whether the start of a file shows for certain that it holds no messages. */
export function isKnownNonTraffic(head: Head): boolean {
  return certainKind(head) !== undefined;
}

/** A stray control character does not make a text binary. */
export function isBinary({ text }: Head): boolean {
  return text.split(BINARY).length - 1 > text.length / 100;
}

/** The refusal of a file, which says what it seems to be. For JSON it adds `firstFault`. */
export function unknownFile({ name, head }: OpenFile, firstFault?: string): UnknownFile {
  const [, kind, hint = READABLE] = certainKind(head) ?? GUESSES.find(([sign]) => sign.test(head.text)) ?? [];
  const detail = firstFault && kind?.startsWith("JSON") ? ` (${firstFault})` : "";
  return new UnknownFile(`${name} is not a capture: it seems to be ${kind}${detail}`, { hint });
}
