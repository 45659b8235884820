import { AppError, NotFoundError, UsageError } from "../../kit/errors.js";
import { bodyJson } from "../../kit/http/response.js";
import { paletteFor } from "../../kit/terminal/io.js";
import type { Choice } from "../../kit/terminal/prompter.js";
import { cellText } from "../../kit/values/json.js";
import { didYouMean, plural, quote } from "../../kit/values/text.js";
import type { ConsoleContext } from "./context.js";
import { fillPath, type Item, labelOf, type Operation, type Subject } from "./operations.js";
import { readPages } from "./pages.js";
import { idOf, nameOf, viewOf, withoutIds } from "./rows.js";
import type { Names } from "./table.js";
import { type IdFinder, integerIn } from "./values.js";
import { pluralOf } from "./words.js";

/** The most pages read to fill a picker or to put names in a table. Looking up a typed name reads every page. */
const MOST_PAGES_TO_SHOW = 10;

/** Turns names into ids and ids into names for one command. It reads each list at most once. */
export class Directory {
  readonly #lists = new Map<string, Promise<readonly unknown[]>>();

  constructor(
    private readonly ctx: ConsoleContext,
    private readonly operation: Operation,
  ) {}

  /** The items that each argument names: by id, by name, or picked from a list when it was left out. */
  async itemsOf(typed: readonly string[]): Promise<Item[][]> {
    const { action, subjects } = this.operation;
    const resolved: Item[][] = [];
    for (const [index, subject] of subjects.entries()) {
      const owners = resolved.flat().map(({ id }) => id);
      const isMany = action.several !== undefined && index === subjects.length - 1;
      const words = typed
        .slice(index, isMany ? undefined : index + 1)
        .flatMap((word) => (isMany && /^\d+(,\d+)+$/.test(word) ? word.split(",") : [word]));
      const items: Item[] = words.length === 0 ? await this.#pick(subject, owners, isMany) : [];
      for (const word of words) items.push(await this.#find(subject, owners, word));
      resolved.push([...new Map(items.map((item) => [item.id, item])).values()]);
    }
    return resolved;
  }

  readonly idOf: IdFinder = async (path, word) => {
    const id = integerIn(word) === undefined ? (await this.#find(this.operation.subjectAt(path), [], word)).id : word;
    return integerIn(id) ?? id;
  };

  readonly names: Names = async (path, ids) => {
    const subject = this.operation.subjectAt(path);
    const labels: string[] = [];
    for (const id of ids.map((each) => cellText(each))) {
      const name = /^\d+$/.test(id) ? await this.#nameOf(subject, id) : undefined;
      labels.push(name ? `${name} (${id})` : id);
    }
    return labels;
  };

  /** A name is only an aid to reading, so a list that the appliance refuses does not fail the command. */
  async #nameOf(subject: Subject, id: string): Promise<string | undefined> {
    const orNone = (error: unknown): undefined => {
      if (!(error instanceof AppError)) throw error;
    };
    const rows = await this.#list(subject, [], MOST_PAGES_TO_SHOW).catch(orNone);
    if (rows?.length) return rows.map((row) => itemOf(subject, row)).find((item) => item.id === id)?.name;
    if (!subject.source?.list.inferred) return undefined;
    // The manual does not make clear that this list exists, so the item is requested by its id instead.
    const call = { purpose: "Read a name", method: "GET", path: fillPath(`${subject.place.path}/{id}`, [id]) };
    return itemOf(subject, await this.ctx.send(call).then(bodyJson).catch(orNone)).name;
  }

  async #find(subject: Subject, owners: readonly string[], word: string): Promise<Item> {
    const { noun, resource } = subject.place;
    const hint = this.#hint(subject, owners);
    if (word.trim() === "") throw new UsageError(`The id of the ${noun} is empty`, { hint });
    if (resource.textIds || /^\d+$/.test(word)) return { id: word };
    if (!subject.source) throw new UsageError(`${quote(word)} is not the number of any ${noun}`, { hint });
    const rows = await this.#list(subject, owners).catch((error: unknown) => {
      if (!this.ctx.flags.dryRun || !(error instanceof AppError) || error.code !== "no_credentials") throw error;
      throw new UsageError(`A login is needed to look up ${quote(word)}`, { hint: "Log in, or give the id instead." });
    });
    const items = rows.map((row) => itemOf(subject, row));
    const matches = items.filter(({ name }) => name === word);
    if (matches.length > 1) {
      throw new UsageError(`${quote(word)} names ${labelOf(noun, matches)}`, { hint: "Give the id instead." });
    }
    if (matches[0]) return matches[0];
    const names = items.map(({ name }) => name);
    throw new NotFoundError(`No ${noun} is named ${quote(word)}`, { hint: didYouMean(word, names) + hint });
  }

  async #pick(subject: Subject, owners: readonly string[], isMany: boolean): Promise<Item[]> {
    const { ctx, operation } = this;
    const { noun } = subject.place;
    const otherwise = new UsageError(`No ${noun} given`, {
      hint: `Pass it as an argument. ${this.#hint(subject, owners)}`,
    });
    if (!subject.source) throw otherwise;
    const { resource } = subject.source.place;
    const load = async (): Promise<Choice<Item>[]> => {
      const listed = await this.#list(subject, owners, MOST_PAGES_TO_SHOW);
      const rows = listed.filter((row) => operation.action.offers?.(row) ?? true);
      const { renderTable } = await import("../../kit/output/table.js");
      const plain = paletteFor(ctx.io.stderr, {}, "never");
      const table = renderTable(ctx.out.masked(rows), viewOf(resource, rows).columns, Number.POSITIVE_INFINITY, plain);
      const [, ...labels] = table.split("\n");
      return rows.map((row, index) => ({ label: labels[index] ?? "", value: itemOf(subject, row) }));
    };
    if (isMany) return ctx.prompt.pickMany({ message: `Which ${pluralOf(noun)}?`, otherwise }, load);
    return [await ctx.prompt.pick({ message: `Which ${noun}?`, otherwise }, load)];
  }

  #hint({ source }: Subject, owners: readonly string[]): string {
    const { place, action } = this.operation;
    if (!source) return `See "${place.command} ${action.name} --help".`;
    return `See "${[source.place.command, "list", ...owners.slice(0, source.place.owners.length)].join(" ")}".`;
  }

  #list(subject: Subject, owners: readonly string[], mostPages?: number): Promise<readonly unknown[]> {
    const { noun } = subject.place;
    const path = fillPath(subject.source?.place.path ?? "", owners);
    const read = async (): Promise<readonly unknown[]> => {
      const call = { purpose: `List ${pluralOf(noun)}`, method: "GET", path };
      const { rows, more } = await readPages(this.ctx, call, subject.source?.list.paging, mostPages);
      if (more) this.ctx.log.warn(`Only the first ${plural(rows.length, noun)} could be searched.`);
      const usable = rows.filter((row) => itemOf(subject, row).id !== "");
      if (rows.length > 0 && usable.length === 0) throw withoutIds(noun);
      return usable;
    };
    const rows = this.#lists.get(path) ?? read();
    this.#lists.set(path, rows);
    return rows;
  }
}

function itemOf({ place, source }: Subject, row: unknown): Required<Item> {
  const { resource } = source?.place ?? place;
  return { id: idOf(resource, row), name: nameOf(resource, row) };
}
