import { Option } from "@commander-js/extra-typings";
import type { SessionType } from "../../api/types.js";
import { MESSAGE_TYPES, type MessageType } from "../../its/message-type.js";
import { UsageError } from "../../kit/errors.js";
import { withoutBrackets } from "../../kit/http/address.js";
import { listOf, oneOf } from "../../kit/program/define.js";
import { parseDuration } from "../../kit/values/duration.js";
import { parseSize, wholeNumber } from "../../kit/values/numbers.js";
import { quote } from "../../kit/values/text.js";
import { type FileFlags, fileOptions } from "../input/file-flags.js";
import { type PeriodFlags, periodOptions } from "../input/period.js";
import { asOption, type SelectionFlags, selectionOptions } from "../input/selection-flags.js";
import { takeoverOption } from "../input/takeover.js";

export interface SourceFlags extends SelectionFlags, PeriodFlags, FileFlags {
  input?: string[];
  follow?: boolean;
  speed?: number;
  type?: MessageType[];
  count?: number;
  duration?: number;
  idleTimeout?: number;
  session?: string;
  as?: SessionType;
  takeover?: boolean;
  keepGoing?: boolean;
  tokenGrace?: number;
  reconnect?: boolean;
  maxRetries?: number;
  buffer?: number;
  refresh?: number;
  metrics?: { host: string; port: number };
}

const parseMessageType = oneOf(MESSAGE_TYPES, { spat: "SPATEM", map: "MAPEM", srm: "SREM", ssm: "SSEM", ivi: "IVIM" });

/** The flags of a command that reads a live stream, or with `input` also captures. */
export function sourceOptions({ input = false } = {}): Option[] {
  const live = liveOptions();
  const liveOnly = live.filter(({ long }) => long !== "--metrics" && long !== "--keep-going");
  const captures = [inputOption().conflicts(liveOnly.map((option) => option.attributeName())), ...playbackOptions()];
  return [...filterOptions(), ...under("Live stream:", live), ...(input ? under("Captures:", captures) : [])];
}

export function inputOption(): Option {
  return new Option(
    "--input <capture...>",
    "read these files or folders, - for stdin, or nats://host:port, instead of the live stream",
  );
}

export function filterOptions(): Option[] {
  return [
    ...under("What to take:", [
      ...selectionOptions(),
      new Option(
        "--type <message-type>",
        "only spatem, mapem, srem, ssem, cam, denm, ivim or unknown; comma-separated",
      ).argParser(listOf(parseMessageType)),
    ]),
    ...under("When to stop:", [
      new Option("--count <n>", "after this many payloads").argParser(wholeNumber(1)),
      new Option("--duration <duration>", "after this long, such as 30s or 2h").argParser(parseDuration),
      new Option("--idle-timeout <duration>", "when no payload has come for this long").argParser(parseDuration),
    ]),
  ];
}

export function playbackOptions(): Option[] {
  return [
    ...periodOptions(),
    new Option("--speed <factor>", "play at this multiple of real time, or max").argParser(parseSpeed),
    new Option("--follow", "start at the present, or at --from, and go on as the folder or the NATS stream grows"),
    ...fileOptions(),
  ];
}

function liveOptions(): Option[] {
  const selectors = ["tlc", "tlcFile", "where", "all", "shard", "as", "takeover"];
  return [
    asOption(),
    new Option("--session <token>", 'connect to a session made earlier; - reads "sessions create --json"').conflicts(
      selectors,
    ),
    takeoverOption(),
    new Option("--keep-going", "start with the TLCs that can be had, and keep trying the others").conflicts(
      "reconnect",
    ),
    new Option("--token-grace <duration>", "retry a refused token this long before exit 3 (default: 10m)").argParser(
      parseDuration,
    ),
    new Option("--no-reconnect", "exit with 5 when the connection is lost"),
    new Option("--max-retries <n>", "exit with 5 after this many failed attempts in a row").argParser(wholeNumber(0)),
    new Option("--buffer <size>", "hold this much for a slow reader (default: 64MiB)").argParser(parseSize),
    new Option("--refresh <duration>", "read the registry this often, to follow it (default: 1m)").argParser(
      parseDuration,
    ),
    new Option("--metrics <[host:]port>", "serve Prometheus metrics; on loopback unless a host is given").argParser(
      parseAddress,
    ),
  ];
}

function under(heading: string, options: Option[]): Option[] {
  return options.map((option) => option.helpGroup(heading));
}

function parseSpeed(text: string): number {
  const speed = text === "max" ? Number.POSITIVE_INFINITY : Number(/^(\d*\.?\d+)x?$/.exec(text)?.[1]);
  if (speed > 0) return speed;
  throw new UsageError(`${quote(text)} is not a speed`, { hint: "Write 1 for real time, 0.5, 10, or max." });
}

function parseAddress(text: string): { host: string; port: number } {
  const colon = text.lastIndexOf(":");
  const host = withoutBrackets(text.slice(0, Math.max(0, colon))) || "127.0.0.1";
  return { host, port: wholeNumber(0, 65_535)(text.slice(colon + 1)) };
}
