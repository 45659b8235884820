import { NotFoundError, UsageError } from "../../kit/errors.js";
import { pathSegment } from "../../kit/http/address.js";
import { paletteFor } from "../../kit/terminal/io.js";
import type { Choice } from "../../kit/terminal/prompter.js";
import { didYouMean, listSome, plural, quote } from "../../kit/values/text.js";
import type { ConsoleContext } from "./context.js";
import type { Operation, Subject } from "./operations.js";
import { readPages } from "./pages.js";
import { idOf, nameOf, viewOf, withoutIds } from "./rows.js";
import { pluralOf } from "./words.js";

const MOST_PICKER_PAGES = 10;

export interface Item {
  id: string;
  name?: string;
}

/** The path with its placeholders filled in order. */
export function fillPath(path: string, ids: readonly string[]): string {
  const left = [...ids];
  return path.replaceAll("{id}", () => pathSegment(left.shift() ?? ""));
}

/** "node 12", "user 7 (jsmith)", "nodes 12, 13". */
export function labelOf(noun: string, items: readonly Item[]): string {
  const each = items.map(({ id, name }) => (name ? `${id} (${name})` : id));
  return `${items.length > 1 ? pluralOf(noun) : noun} ${listSome(each, 10)}`;
}

/** The items that each argument names: by id, by name, or picked from a list when it was left out. */
export async function resolveSubjects(
  ctx: ConsoleContext,
  operation: Operation,
  typed: readonly string[],
): Promise<Item[][]> {
  const { action, subjects } = operation;
  const resolved: Item[][] = [];
  for (const [index, subject] of subjects.entries()) {
    const finder = new Finder(ctx, operation, subject, resolved.flat());
    const isMany = action.bulk !== undefined && index === subjects.length - 1;
    const words = typed.slice(index, isMany ? undefined : index + 1);
    const items: Item[] = words.length === 0 ? await finder.pick(isMany) : [];
    for (const word of words) {
      for (const each of isMany && /^\d+(,\d+)+$/.test(word) ? word.split(",") : [word]) {
        items.push(await finder.find(each));
      }
    }
    resolved.push([...new Map(items.map((item) => [item.id, item])).values()]);
  }
  return resolved;
}

class Finder {
  #rows: Promise<readonly unknown[]> | undefined;
  readonly #noun: string;
  readonly #hint: string;

  constructor(
    private readonly ctx: ConsoleContext,
    private readonly operation: Operation,
    private readonly subject: Subject,
    private readonly owners: readonly Item[],
  ) {
    const { place, action } = operation;
    const lister = subject.source?.place;
    const ownerIds = owners.slice(0, lister?.owners.length).map(({ id }) => ` ${id}`);
    this.#noun = subject.place.noun;
    this.#hint = `See "${lister ? `${lister.command} list${ownerIds.join("")}` : `${place.command} ${action.name} --help`}".`;
  }

  async find(word: string): Promise<Item> {
    const { place, source } = this.subject;
    const hint = this.#hint;
    if (word.trim() === "") throw new UsageError(`The id of the ${this.#noun} is empty`, { hint });
    if (place.resource.textIds || /^\d+$/.test(word)) return { id: word };
    if (!source || this.ctx.flags.dryRun) {
      const why = source ? ", and a dry run looks up no names" : "";
      throw new UsageError(`${quote(word)} is not the number of any ${this.#noun}${why}`, { hint });
    }
    const items = (await this.#list()).map((row) => this.#item(row));
    const matches = items.filter(({ name }) => name === word);
    if (matches.length > 1) {
      throw new UsageError(`${quote(word)} names ${labelOf(this.#noun, matches)}`, { hint: "Give the id instead." });
    }
    if (matches[0]) return matches[0];
    const names = items.map(({ name }) => name);
    throw new NotFoundError(`No ${this.#noun} is named ${quote(word)}`, { hint: didYouMean(word, names) + hint });
  }

  async pick(isMany: boolean): Promise<Item[]> {
    const { ctx, subject, operation } = this;
    const otherwise = new UsageError(`No ${this.#noun} given`, { hint: `Pass it as an argument. ${this.#hint}` });
    if (!subject.source || ctx.flags.dryRun) throw otherwise;
    const { resource } = subject.source.place;
    const load = async (): Promise<Choice<Item>[]> => {
      const rows = (await this.#list(MOST_PICKER_PAGES)).filter((row) => operation.action.offers?.(row) ?? true);
      const { renderTable } = await import("../../kit/output/table.js");
      const plain = paletteFor(ctx.io.stderr, {}, "never");
      const table = renderTable(ctx.out.masked(rows), viewOf(resource, rows).columns, Number.POSITIVE_INFINITY, plain);
      const [, ...labels] = table.split("\n");
      return rows.map((row, index) => ({ label: labels[index] ?? "", value: this.#item(row) }));
    };
    if (isMany) return ctx.prompt.pickMany({ message: `Which ${pluralOf(this.#noun)}?`, otherwise }, load);
    return [await ctx.prompt.pick({ message: `Which ${this.#noun}?`, otherwise }, load)];
  }

  #item(row: unknown): Required<Item> {
    const { resource } = this.subject.source?.place ?? this.subject.place;
    return { id: idOf(resource, row), name: nameOf(resource, row) };
  }

  #list(mostPages?: number): Promise<readonly unknown[]> {
    const { place, list } = this.subject.source ?? {};
    const ids = this.owners.map(({ id }) => id);
    const call = { purpose: `List ${pluralOf(this.#noun)}`, method: "GET", path: fillPath(place?.path ?? "", ids) };
    this.#rows ??= readPages(this.ctx, call, list?.paging, mostPages).then(({ rows, isPartial }) => {
      if (isPartial) this.ctx.log.warn(`Only the first ${plural(rows.length, "row")} of the list could be searched.`);
      const usable = rows.filter((row) => this.#item(row).id !== "");
      if (rows.length > 0 && usable.length === 0) throw withoutIds(this.#noun);
      return usable;
    });
    return this.#rows;
  }
}
