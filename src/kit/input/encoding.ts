import { isUtf8 } from "node:buffer";

export type UnicodeEncoding = "utf-8" | "utf-16le" | "utf-16be";

/** Tells the encoding from the byte order mark, or from the zero bytes that UTF-16 puts beside ASCII. */
export function sniffEncoding([first, second]: Uint8Array): UnicodeEncoding {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return "utf-8";
}

export function isUnicode(bytes: Buffer): boolean {
  return sniffEncoding(bytes) !== "utf-8" || isUtf8(bytes);
}

/**
 * Decodes text as Notepad, Excel or PowerShell save it: UTF-8 or UTF-16, with or without a byte order mark, or else
 * Windows-1252.
 */
export async function decodeText(bytes: Buffer): Promise<string> {
  if (isUnicode(bytes)) return new TextDecoder(sniffEncoding(bytes)).decode(bytes);
  // Node 20's own decoder reads Windows-1252 as Latin-1, which loses the euro sign and curly quotes.
  const { default: iconv } = await import("iconv-lite");
  return iconv.decode(bytes, "windows-1252").replace(/^ï»¿/, "");
}
