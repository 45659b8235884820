import type { ChalkInstance } from "chalk";
import { AppError, errorCode, fileProblem, UsageError } from "../errors.js";
import type { Jq, StreamFilter } from "../jq/filter.js";
import { type Sink, widthOf } from "../terminal/io.js";
import type { Notices } from "../terminal/notices.js";
import { flatten, formatJson } from "../values/json.js";
import { printable } from "../values/text.js";
import type { Detail } from "./details.js";
import { maskSecrets, type SecretTest } from "./mask.js";
import type { Column } from "./table.js";

/** How one kind of item is shown to people. JSON and CSV always hold the whole item. */
export interface View<T> {
  columns: readonly Column<T>[];
  /** What `--quiet` prints. */
  id(row: T): string;
  /** The rows shown for a single item. The default is a row for every field. */
  details?(row: T): readonly Detail[];
  /** The notice for an empty list. */
  empty?: string;
  /** Leaves secrets unmasked, for a command whose purpose is to hand over a new one. */
  reveals?: boolean;
}

export interface OutputFlags {
  json?: boolean;
  jq?: string;
  format?: string;
  quiet?: boolean;
  showSecrets?: boolean;
}

/** The reader of stdout has stopped, as `head` does. The command then ends without an error. */
export class ClosedPipe extends Error {}

/** Prints a command's data on stdout, in the format that the flags ask for. */
export class Output {
  /** The value of `--format`, or `json` for `--json` and `--jq`, or `quiet`. */
  readonly format: string;
  #jq: Promise<Jq> | undefined;
  #streamFilter: StreamFilter | undefined;

  constructor(
    private readonly stream: Sink,
    readonly color: ChalkInstance,
    private readonly flags: OutputFlags,
    private readonly isSecret: SecretTest,
    private readonly log: Notices,
  ) {
    this.format = chooseFormat(flags);
    // Each write reports its own failure.
    stream.on("error", () => {});
  }

  get isTerminal(): boolean {
    return this.stream.isTTY === true;
  }

  get width(): number {
    return widthOf(this.stream);
  }

  /** The compiled `--jq` expression, if there is one. */
  async jq(): Promise<Jq | undefined> {
    const expression = this.flags.jq;
    if (expression === undefined) return undefined;
    this.#jq ??= import("../jq/filter.js").then(({ Jq }) => Jq.compile(expression));
    return this.#jq;
  }

  /** The `--jq` expression as a filter for JSON lines, for a command that prints them as they come. */
  async streamFilter(): Promise<StreamFilter | undefined> {
    this.#streamFilter ??= (await this.jq())?.forStream();
    return this.#streamFilter;
  }

  /**
   * Writes the data unchanged, and resolves once the system has taken all of it. Streams rely on that for
   * back-pressure.
   */
  write(data: string | Uint8Array): Promise<void> {
    if (data.length === 0) return Promise.resolve();
    return new Promise((resolve, reject) => {
      this.stream.write(data, (error) => (error ? reject(writeFailure(error)) : resolve()));
    });
  }

  async list<T>(items: readonly T[], view: View<T>): Promise<void> {
    const rows = this.masked(items, view);
    if (this.format !== "table") return this.#data(rows, rows, view);
    if (rows.length === 0) return this.log.note(view.empty ?? "Nothing to list.");
    return this.table(rows, view.columns);
  }

  async item<T>(item: T, view: Omit<View<T>, "columns">): Promise<void> {
    const row = this.masked(item, view);
    if (this.format !== "table") return this.#data(row, [row], view);
    const { renderDetails } = await import("./details.js");
    return this.write(await renderDetails(view.details?.(row) ?? [...flatten(row)], this.width, this.color));
  }

  /** Prints a result that has no table. `document` is its JSON, and `rows` are what the line-based formats list. */
  document<T>(document: unknown, rows: readonly T[], view: Pick<View<T>, "id" | "reveals">): Promise<void> {
    return this.#data(this.masked(document, view), this.masked(rows, view), view);
  }

  /** Prints an item with its JSON on one line, so that a script can read it while the command keeps running. */
  line<T>(item: T, view: Pick<View<T>, "id" | "reveals">): Promise<void> {
    const row = this.masked(item, view);
    return this.#data(row, [row], view, 0);
  }

  /** Prints a table whatever the format, for a command that lays out its own page. */
  async table<T>(rows: readonly T[], columns: readonly Column<T>[]): Promise<void> {
    const { renderTable } = await import("./table.js");
    return this.write(renderTable(rows, columns, this.width, this.color));
  }

  masked<T>(value: T, { reveals }: { reveals?: boolean } = {}): T {
    return reveals || this.flags.showSecrets ? value : maskSecrets(value, this.isSecret);
  }

  async #data<T>(document: unknown, rows: readonly T[], view: Pick<View<T>, "id">, indent = 2): Promise<void> {
    const lines = (line: (row: T) => string): string => rows.map((row) => `${line(row)}\n`).join("");
    if (this.format === "quiet") return this.write(lines((row) => printable(view.id(row))));
    if (this.format === "csv") return this.write((await import("./csv.js")).renderCsv(rows));
    const json = this.format === "ndjson" ? lines((row) => formatJson(row)) : `${formatJson(document, indent)}\n`;
    const jq = await this.jq();
    return this.write(jq ? jq.filter(json) : json);
  }
}

function chooseFormat({ json, jq, format, quiet }: OutputFlags): string {
  const jsonFlag = jq === undefined ? json && "--json" : "--jq";
  if (jsonFlag && format !== undefined && format !== "json" && format !== "ndjson") {
    throw new UsageError(`${jsonFlag} and --format ${format} ask for different output`, { hint: "Leave one out." });
  }
  return format ?? (jsonFlag ? "json" : quiet ? "quiet" : "table");
}

function writeFailure(error: Error): Error {
  if (["EPIPE", "EOF", "ECONNRESET", "EIO", "ERR_STREAM_DESTROYED"].includes(errorCode(error) ?? ""))
    return new ClosedPipe();
  return new AppError(`Cannot write the output: ${fileProblem(error)}`, { code: "write_failed", cause: error });
}
