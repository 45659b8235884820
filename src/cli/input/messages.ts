import { createReadStream, existsSync } from "node:fs";
import type { Readable } from "node:stream";
import { DamagedLine, LONGEST_LINE, toRecord } from "../../formats/capture/line.js";
import { isGzip } from "../../formats/gunzip.js";
import { errorCode, fileProblem, UsageError } from "../../kit/errors.js";
import { type Line, LineSplitter, OVERLONG, peek } from "../../kit/input/lines.js";
import { readBytes } from "../../kit/input/read.js";
import { isObject, tryJson } from "../../kit/values/json.js";
import { formatSize } from "../../kit/values/numbers.js";
import { quote } from "../../kit/values/text.js";
import { MAX_DATAGRAM_SIZE } from "../../protocol/frame.js";
import { PayloadRecord } from "../../records/record.js";
import type { TlexContext } from "../context.js";
import { type Given, WrappedLines } from "./wrapped.js";

const HINT = "Give one message a line, as hex, base64 or JSON.";
// A message starts with its protocol version, which is far below any character of text.
const HIGHEST_VERSION = 8;
const SHORTEST_MESSAGE = 6;

function bare(bytes: Buffer): PayloadRecord {
  if (bytes.length > MAX_DATAGRAM_SIZE)
    throw new DamagedLine(`it has ${bytes.length} bytes, and a frame holds ${MAX_DATAGRAM_SIZE}`);
  return new PayloadRecord(null, null, bytes, 0, bytes.length, null, null, null, null, null);
}

/** The digits of hex as people paste it: with spaces, colons, commas, dashes, `0x` or `\x`. */
function hexDigits(text: string): string {
  const groups = text
    .split(/[\s:,;-]+|\\x/i)
    .map((group) => group.replace(/^0x([0-9a-f])$/i, "0$1").replace(/0x/gi, ""));
  return groups.join("");
}

function parseBytes(text: string): Buffer {
  const inner = text.replace(/^["'“‘[]+|["'”’\],;]+$/g, "");
  const digits = hexDigits(inner);
  const stray = /[^0-9a-f]/i.exec(digits);
  if (!stray && digits.length % 2 === 1) throw new DamagedLine(`it has an odd number of hex digits (${digits.length})`);
  if (!stray && digits) return Buffer.from(digits, "hex");
  const letters = inner.replace(/\s/g, "");
  const bytes = /^[\w+/-]+={0,2}$/.test(letters) ? Buffer.from(letters, "base64") : Buffer.alloc(0);
  // Almost any word is base64, so it counts only if it could be a message.
  if (bytes.length >= SHORTEST_MESSAGE && bytes.readUInt8(0) <= HIGHEST_VERSION) return bytes;
  throw new DamagedLine(
    `it is neither the base64 of a message nor hex${stray ? `, which has no ${quote(stray[0])}` : ""}`,
  );
}

/** Hex, base64, a message in its JSON form, or a line of a capture. An event or an empty line gives nothing. */
function parseText(line: Line, place: string): Given[] {
  try {
    if (line === OVERLONG) throw new DamagedLine(`it is longer than ${formatSize(LONGEST_LINE)}`);
    const text = line.trim();
    if (text === "" || text.startsWith("#")) return [];
    if (!text.startsWith("{")) return [bare(parseBytes(text))];
    const json = tryJson(text);
    if (!isObject(json)) throw new DamagedLine("it is not valid JSON");
    return "event" in json ? [] : [toRecord("header" in json ? { message: json } : json)];
  } catch (error) {
    if (!(error instanceof DamagedLine)) throw error;
    return [new UsageError(`${place} is not a message: ${error.message}`, { hint: HINT })];
  }
}

/** A message for each argument; but bytes that the shell split at their spaces are one message. */
function messagesInArguments(args: readonly string[]): Given[] {
  const isSplit = args.length > 1 && args.every((arg) => /^[0-9a-f]{1,8}$/i.test(hexDigits(arg)));
  return (isSplit ? [args.join(" ")] : args).flatMap((arg) => parseText(arg, quote(arg)));
}

/** The one message of a binary file, or those on the lines of a text, as they come. */
async function* messagesInStream(stream: Readable, name: string): AsyncGenerator<Given[]> {
  try {
    const [head, chunks] = await peek(stream, 2);
    const [first = 0xff, second = 0] = head;
    if (first <= HIGHEST_VERSION && (first > 0 || second < 0x20)) {
      yield [
        bare(
          await readBytes({
            path: "-",
            what: "the message in",
            mostBytes: MAX_DATAGRAM_SIZE,
            stdin: () => chunks,
            shownAs: name,
          }),
        ),
      ];
    } else if (isGzip(head)) {
      throw new UsageError(`${name} is gzipped, as captures are`, {
        hint: 'Read it with "tlex stream replay", or send it with --input.',
      });
    } else {
      yield* messagesOnLines(chunks, name);
    }
  } catch (error) {
    if (error instanceof UsageError || errorCode(error) === undefined) throw error;
    // A stream that was destroyed on purpose has simply ended.
    if (errorCode(error) !== "ERR_STREAM_PREMATURE_CLOSE")
      throw new UsageError(`Cannot read ${name}: ${fileProblem(error)}`);
  }
}

async function* messagesOnLines(chunks: AsyncIterable<Buffer>, name: string): AsyncGenerator<Given[]> {
  const splitter = new LineSplitter(LONGEST_LINE);
  const wrapped = new WrappedLines(parseText);
  let number = 0;
  /** The lines so far of JSON that an editor or jq spread out. */
  let spread: string | undefined;
  const parse = (line: Line): Given[] => {
    const place = `${name}, line ${++number}`;
    if (line === OVERLONG) return [...wrapped.flush(), ...parseText(line, place)];
    if (spread === undefined && line.trimEnd() !== "{") return wrapped.push(line, place);
    spread = (spread ?? "") + line;
    if (line.trimEnd() !== "}" && spread.length <= LONGEST_LINE) return [];
    const whole = spread;
    spread = undefined;
    return wrapped.push(whole, place);
  };
  for await (const chunk of chunks) yield splitter.push(chunk).flatMap(parse);
  yield [...splitter.flush().flatMap(parse), ...wrapped.flush()];
  if (spread !== undefined) yield parseText(spread, `${name}, line ${number}`);
}

export interface Inputs {
  messages: readonly string[];
  files: readonly string[];
}

/** The messages in arguments and files, or else on stdin. An argument that looks like a path is a file. */
export async function* givenMessages(ctx: TlexContext, { messages, files }: Inputs): AsyncGenerator<Given[]> {
  const isFile = (arg: string): boolean =>
    arg === "-" || /^[^{]*\.[a-z]\w*$/i.test(arg) || (arg.length < 256 && existsSync(arg));
  const paths = [...messages.filter(isFile), ...files];
  yield messagesInArguments(messages.filter((arg) => !isFile(arg)));
  for (const path of messages.length + files.length === 0 ? ["-"] : paths) {
    yield* path === "-"
      ? messagesInStream(ctx.stdin("messages"), "stdin")
      : messagesInStream(createReadStream(path), path);
  }
}
