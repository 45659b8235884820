import { listSome, plural } from "../../kit/values/text.js";
import { type Batch, isRecord, timeOf } from "../../records/batch.js";
import { CUT_SHORT } from "../damage.js";
import { type Break, type Identified, type OpenFile, type ReaderOptions, UnknownFile } from "../format.js";
import type { Member } from "./members.js";
import { mergeByTime, type Run } from "./merge.js";
import { Overlap } from "./overlap.js";

/** The formats whose files hold records alone. Those of other formats are read one after the other. */
const MERGED = ["log-export", "packets"];
/** Dot files, and the folder in which macOS keeps its own notes about each file. */
const HIDDEN = /(^|\/)(\.[^/]*$|__MACOSX\/)/;

/** Reads the files inside a zip or tar as if they lay in a folder, and unpacks none of them to disk. */
export class BundleReader {
  readonly #skipped: string[] = [];
  #readable = 0;
  #broken: Break["kind"] | undefined;
  #saidCut = false;

  constructor(
    private readonly file: OpenFile,
    private readonly options: ReaderOptions,
  ) {}

  /** Notes that the bundle itself is damaged, which is told at the end. */
  breakOff(kind: Break["kind"]): void {
    this.#broken ??= kind;
  }

  async *read(groups: AsyncIterable<Member[]> | Member[][]): AsyncGenerator<Batch> {
    const overlap = new Overlap();
    for await (const group of groups) {
      for await (const batch of this.#readGroup(group)) {
        overlap.add(batch);
        yield batch;
      }
      overlap.endGroup();
    }
    if (overlap.tlc !== undefined) {
      this.options.onDamage(
        `${this.file.name} is too large to merge the files of ${overlap.tlc} by time as it streams by; for checks and reports, give it as a plain tar or a whole zip on disk`,
      );
    }
    this.#end();
  }

  async *#readGroup(group: readonly Member[]): AsyncGenerator<Batch> {
    const members = group.filter(({ path }) => !HIDDEN.test(path)).sort((a, b) => (a.path < b.path ? -1 : 1));
    const runs: Run[] = [];
    const others: Member[] = [];
    for (const member of members) {
      const run = members.length > 1 ? await this.#peek(member) : undefined;
      if (run) runs.push(run);
      else others.push(member);
    }
    yield* mergeByTime(runs);
    for (const member of others) yield* this.#read(member);
  }

  /** Where a member's records start, if it is one to merge. Its warnings wait until it is really read. */
  async #peek(member: Member): Promise<Run | undefined> {
    const file = await this.#open(member);
    try {
      if (!file.format || !MERGED.includes(file.format.name)) return undefined;
      const read = await file.format.load();
      for await (const batch of read(file, { ...this.options, onDamage: () => {}, onNote: undefined })) {
        const first = batch.find(isRecord);
        if (first) return { from: timeOf(first) ?? 0, tlc: first.tlc, batches: () => this.#read(member) };
      }
    } catch (error) {
      if (!(error instanceof UnknownFile)) throw error;
    } finally {
      await file.close();
    }
    return undefined;
  }

  async *#read(member: Member): AsyncGenerator<Batch> {
    const file = await this.#open(member);
    const onDamage = (text: string): void => {
      this.#saidCut ||= text.includes(CUT_SHORT);
      this.options.onDamage(text);
    };
    try {
      if (file.format?.inFolders) {
        this.#readable++;
        yield* (await file.format.load())(file, { ...this.options, onDamage });
      } else if (!member.path.endsWith("/")) {
        this.#skipped.push(member.path);
      }
    } catch (error) {
      if (!(error instanceof UnknownFile)) throw error;
      // Too little may be left of the member in which the bundle was cut.
      if (this.#broken === "cut") this.#skipped.push(member.path);
      else onDamage(`${error.message}. It is skipped.`);
    } finally {
      await file.close();
    }
  }

  #open(member: Member): Promise<Identified> {
    return this.file.openInner(member.open(), `${this.file.name}/${member.path}`);
  }

  #end(): void {
    const { name } = this.file;
    const damage = this.#broken && (this.#broken === "cut" ? CUT_SHORT : "the file is corrupt");
    const skipped = listSome(this.#skipped);
    if (this.#readable === 0) {
      throw new UnknownFile(
        `${name} holds no log export, packet capture or capture${damage ? `, and ${damage}` : ""}`,
        {
          hint: skipped ? `It holds ${skipped}.` : undefined,
        },
      );
    }
    if (damage && !(this.#broken === "cut" && this.#saidCut))
      this.options.onDamage(`${name}: ${damage}; all that is whole is read`);
    if (skipped && !damage)
      this.options.onNote?.(`${name}: left out ${plural(this.#skipped.length, "file")} without messages: ${skipped}.`);
  }
}
