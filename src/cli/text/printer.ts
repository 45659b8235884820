import { Chalk } from "chalk";
import { UsageError } from "../../kit/errors.js";
import { outlivingFailures } from "../../kit/jq/failure.js";
import type { Output } from "../../kit/output/output.js";
import { printable } from "../../kit/values/text.js";
import { type Batch, isRecord } from "../../records/batch.js";
import { NdjsonWriter } from "../../records/ndjson.js";
import { pcapngHeader, pcapngPackets } from "../../records/pcapng.js";
import { RECORD_FIELDS, type RecordOptions } from "../../records/record.js";
import type { Names } from "../input/names.js";

/** Writes a batch to stdout, and resolves when it has been written. */
export type Printer = (batch: Batch) => Promise<void>;

export interface PrintOptions extends RecordOptions {
  events?: boolean;
  names?: Names;
  /** Called when `--jq` fails on a record, so that a live run can continue. */
  onJqFailure?(failure: Error): void;
  /** The signal groups that a summary names. */
  shows?(group: string): boolean;
}

/** An output format: its header, and how it renders each batch. */
export interface Layout {
  header?: string | Uint8Array;
  render(batch: Batch): string | Uint8Array;
}

/** Prints records in the format that the flags ask for. `table` is what a person sees by default. */
export async function recordPrinter(
  out: Output,
  options: PrintOptions,
  table: () => Promise<Layout>,
): Promise<Printer> {
  const layout = out.format === "table" ? await table() : await dataLayout(out, options);
  let { header } = layout;
  return async (batch) => {
    if (header) await out.write(header);
    header = undefined;
    const shown = options.events || batch.every(isRecord) ? batch : batch.filter(isRecord);
    if (shown.length > 0) await out.write(layout.render(shown));
  };
}

async function dataLayout(out: Output, options: PrintOptions): Promise<Layout> {
  if (out.format === "pcapng") {
    if (out.isTerminal) {
      throw new UsageError("pcapng is binary, and stdout is a terminal", {
        hint: 'Pipe it to "wireshark -k -i -", or write it with --out FILE.',
      });
    }
    return { header: pcapngHeader(), render: pcapngPackets };
  }
  if (out.format === "quiet") {
    return {
      render: (batch) =>
        batch
          .filter(isRecord)
          .map(({ tlc, type }) => `${printable(tlc ?? type)}\n`)
          .join(""),
    };
  }
  if (out.format === "csv") return csvLayout(options);
  const writer = new NdjsonWriter(options);
  const filter = await out.streamFilter();
  const jq = filter && options.onJqFailure ? outlivingFailures(filter, options.onJqFailure) : filter;
  return { render: (batch) => (jq ? jq(writer.write(batch)) : writer.write(batch)) };
}

/**
 * CSV has a column for each field of a record, and with events two more, for an event's name and its JSON. New columns
 * go at the end, so that scripts keep working.
 */
async function csvLayout(options: PrintOptions): Promise<Layout> {
  const [{ csvLines }, { summarise }] = await Promise.all([
    import("../../kit/output/csv.js"),
    import("./record-summary.js"),
  ]);
  const { names, shows, decode } = options;
  const page = { color: new Chalk({ level: 0 }), width: Number.POSITIVE_INFINITY };
  const fields = [
    ...RECORD_FIELDS,
    ...(options.events ? ["event", "details"] : []),
    "summary",
    ...(names?.any ? ["name"] : []),
  ];
  const row = (item: Batch[number]): unknown[] => {
    const values: Record<string, unknown> = isRecord(item)
      ? { ...item.toPlain(options), summary: decode ? summarise(item, page, shows) : null, name: names?.of(item.tlc) }
      : { time: item.time, event: item.event, details: item };
    return fields.map((field) => values[field]);
  };
  return { header: csvLines([fields]), render: (batch) => csvLines(batch.map(row)) };
}
