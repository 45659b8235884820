import { existsSync, statSync } from "node:fs";
import type { Head, Identified } from "../../formats/format.js";
import { openFile } from "../../formats/open.js";
import { unwrapPacket } from "../../formats/packets/pasted.js";
import { MessageLines } from "../../formats/pasted/lines.js";
import { messagesOnLines } from "../../formats/pasted/read.js";
import { type Given, HIGHEST_VERSION, hexDigits, parseText } from "../../formats/pasted/text.js";
import { plainRecord } from "../../formats/record.js";
import { isBinary, isKnownNonTraffic, unknownFile } from "../../formats/seems.js";
import { errorCode, fileProblem, UsageError } from "../../kit/errors.js";
import { formatSize } from "../../kit/values/numbers.js";
import { quote } from "../../kit/values/text.js";
import { MAX_DATAGRAM_SIZE } from "../../protocol/frame.js";
import type { TlexContext } from "../context.js";

/** If this many lines at the start of a text hold no message, the text is taken to be another kind of file. */
const LINES_TO_RECOGNISE = 1000;
/** Up to this many bad lines each get their own error. With more, the file as a whole gets one. */
const FEW_LINES = 3;

export interface Inputs {
  messages: readonly string[];
  files: readonly string[];
}

/** How a command reads input that is not a list of pasted messages. */
export interface OtherReaders {
  /** Reads a file by its format, or returns `undefined` to have it read as pasted messages. */
  file(file: Identified): AsyncIterable<Given[]> | undefined;
  folder?(path: string): AsyncIterable<Given[]>;
}

/** The messages in arguments and files, or else on stdin. An argument that looks like a path is a file. */
export async function* givenMessages(
  ctx: TlexContext,
  { messages, files }: Inputs,
  readers: OtherReaders = { file: refuseFormat },
): AsyncGenerator<Given[]> {
  const isFile = (arg: string): boolean =>
    arg === "-" || /^[^{\n]*\.[a-z]\w*$/i.test(arg) || (arg.length < 256 && existsSync(arg));
  const paths = [...messages.filter(isFile), ...files];
  yield messagesInArguments(messages.filter((arg) => !isFile(arg)));
  for (const path of messages.length + files.length === 0 ? ["-"] : paths) {
    try {
      if (readers.folder && path !== "-" && statSync(path).isDirectory()) {
        yield* readers.folder(path);
        continue;
      }
      const file = await openFile(path, { stdin: () => ctx.stdin("messages"), isEnough: startsWithMessage });
      try {
        yield* readers.file(file) ?? messagesInFile(ctx, file);
      } finally {
        await file.close();
      }
    } catch (error) {
      if (error instanceof UsageError || errorCode(error) === undefined) throw error;
      // A stream that was destroyed on purpose has simply ended.
      if (errorCode(error) === "ERR_STREAM_PREMATURE_CLOSE") return;
      throw new UsageError(`Cannot read ${path === "-" ? "stdin" : path}: ${fileProblem(error)}`);
    }
  }
}

function refuseFormat({ name, format }: Identified): undefined {
  if (!format || format.name === "capture") return undefined;
  throw new UsageError(`${name} is ${format.noun}`, { hint: "Send its messages with --input." });
}

/**
 * Whether the first line is complete and is a message, not a table's row or title. A pipe can then be answered line by
 * line.
 */
function startsWithMessage({ text }: Head): boolean {
  const [line = "", next] = text.split(/[\r\n]/, 2);
  return (
    next !== undefined &&
    (line.startsWith("{") ||
      parseText(line, () => "").some((each) => !isRefusal(each) && each.type !== "UNKNOWN" && !/[\t;]/.test(line)))
  );
}

/**
 * Reads a message from each argument. Hex bytes that the shell has split at their spaces are joined into one message.
 */
function messagesInArguments(args: readonly string[]): Given[] {
  const isSplit = args.length > 1 && args.every((arg) => /^[0-9a-f]{1,8}$/i.test(hexDigits(arg)));
  return (isSplit ? [args.join(" ")] : args).flatMap((arg) => {
    if (!/^\s*(\[\s*\{|(0x)?0{4,8}(:|\s\s))/.test(arg)) return parseText(arg, () => quote(arg));
    const lines = new MessageLines("the argument");
    return [...arg.split(/\r?\n/).flatMap((text, index) => lines.push({ text, line: index + 1 })), ...lines.flush()];
  });
}

/** The one message or packet of a binary file, or those on the lines of a text, as they come. */
async function* messagesInFile(ctx: TlexContext, file: Identified): AsyncGenerator<Given[]> {
  const [first = 0xff, second = 0] = file.head.bytes;
  const isMessage = first <= HIGHEST_VERSION && (first > 0 || second < 0x20);
  if (isKnownNonTraffic(file.head)) throw unknownFile(file);
  if (isMessage || (isBinary(file.head) && unwrapPacket(file.head.bytes)))
    return yield [plainRecord(await wholeBytes(file))];
  if (isBinary(file.head) && !file.format) throw unknownFile(file);
  yield* holdingBackErrors(
    messagesOnLines(file, (text) => ctx.log.warn(text)),
    file,
  );
}

/**
 * Holds errors back until the first message, so that another kind of text gets one error instead of one for each line.
 */
async function* holdingBackErrors(batches: AsyncIterable<Given[]>, file: Identified): AsyncGenerator<Given[]> {
  let waiting: Given[] | undefined = [];
  for await (const given of batches) {
    const all: Given[] = waiting ? waiting.concat(given) : given;
    // A word such as "face" is hex too, so only a message of a known type shows that the text holds messages.
    const isDecided: boolean = !waiting || all.some((each) => !isRefusal(each) && each.type !== "UNKNOWN");
    const holds: boolean = !isDecided && all.some(isRefusal);
    waiting = isDecided ? undefined : holds ? all : [];
    if (!holds) yield all;
    else if (all.length >= LINES_TO_RECOGNISE) break;
  }
  const refusals = waiting?.filter(isRefusal) ?? [];
  if (refusals.length > FEW_LINES) throw /^[{[]/.test(file.head.text) ? refusals[0] : unknownFile(file);
  yield waiting ?? [];
}

function isRefusal(given: Given): given is UsageError {
  return given instanceof UsageError;
}

async function wholeBytes({ name, chunks }: Identified): Promise<Buffer> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of chunks) {
    if (!("kind" in chunk)) bytes = Buffer.concat([bytes, chunk]);
    if (bytes.length <= MAX_DATAGRAM_SIZE) continue;
    throw new UsageError(
      `Cannot read the message in ${name}: it is over the limit of ${formatSize(MAX_DATAGRAM_SIZE)}`,
    );
  }
  return bytes;
}
