import { Option } from "@commander-js/extra-typings";
import type { Codec } from "../../archive/parquet/decode.js";
import type { Retention } from "../../archive/upkeep/prune.js";
import { UsageError } from "../../kit/errors.js";
import { oneOf } from "../../kit/program/define.js";
import { parseDuration } from "../../kit/values/duration.js";
import { parseSize } from "../../kit/values/numbers.js";
import { quote } from "../../kit/values/text.js";

export interface KeepFlags {
  keep?: number;
  keepSize?: number;
}

export interface CodecFlags {
  codec?: Codec;
}

export function keepOptions(): Option[] {
  return [
    new Option("--keep <duration>", "remove files whose last message is older than this, such as 30d").argParser(
      withUnit(parseDuration, "30d or 12h"),
    ),
    new Option("--keep-size <size>", "remove the oldest files until the rest fit in this, such as 200GB").argParser(
      withUnit(parseSize, "200GB or 500MB"),
    ),
  ];
}

export function codecOption(): Option {
  return new Option("--codec <codec>", "brotli, or gzip for Spark, which is larger (default: brotli)").argParser(
    oneOf(["brotli", "gzip"]),
  );
}

export function retentionOf({ keep, keepSize }: KeepFlags): Retention {
  return { keepMs: keep, keepBytes: keepSize };
}

/** Elsewhere a bare number is seconds or bytes. Here, someone who meant 30 days would lose the whole archive. */
function withUnit(parse: (text: string) => number, example: string): (text: string) => number {
  return (text) => {
    if (/^[\d.\s]+$/.test(text))
      throw new UsageError(`${quote(text)} has no unit`, { hint: `Write it like ${example}.` });
    if (parse === parseDuration && /\dM\s*$/.test(text)) {
      throw new UsageError(`${quote(text)} could be minutes or months`, { hint: "Write months as days, like 90d." });
    }
    return parse(text);
  };
}
