import type { HttpResponse } from "../../kit/http/response.js";
import type { Column } from "../../kit/output/table.js";
import type { JsonObject } from "../../kit/values/json.js";
import type { Call, ConsoleContext, Query } from "./context.js";

/** A group of commands. Its path continues that of its parent, where `{id}` stands for one item of the parent. */
export interface Resource {
  path: string;
  /** What one item is called. A resource that only groups others has a summary instead. */
  noun?: string;
  summary?: string;
  /** The columns of its list; by default the first plain fields. */
  columns?: readonly Column<unknown>[];
  /** The field that identifies an item, when it is not `id`. */
  key?: string;
  /** The field that names it, when it is not `name`. */
  nameKey?: string;
  /** Ids are free text, or one of these words. Without it they are numbers, and other text is looked up as a name. */
  textIds?: true | readonly string[];
  /** The path of the resource that lists its items, when it has no list of its own. */
  listedAt?: string;
  actions?: readonly Action[];
  members?: readonly Resource[];
}

/** One command. */
export interface Action {
  name: string;
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** Under the resource's path; `{id}` stands for one of its items. */
  path: string;
  /** Starts with a verb. `{it}` is the item, `{all}` the plural, and `{parent}` the item that it belongs to. */
  summary: string;
  details?: string;
  /** What we assumed where the manual is wrong or silent. */
  inferred?: string;
  /** The path of the resource whose item `{id}` is, when it is another one. */
  itemsAt?: string;
  /** The paths of other resources, an item of which is a further argument. */
  involves?: readonly string[];
  /** Narrows what the picker offers. */
  offers?(row: unknown): boolean;
  inputs?: readonly Input[];
  /** Flags for the example, beside the required ones. */
  example?: string;
  /** Fields that are always sent, given the ids of the arguments. */
  fields?(ids: readonly string[]): JsonObject;
  /** Completes the request once the flags are in it. */
  complete?(draft: Draft): void;
  /** It needs a body, and takes `--data`, `--set` and `--secret` beside its own flags. */
  body?: boolean;
  /** A secret field that it cannot do without. */
  secret?: string;
  /** The route for several items at once, and how they are named to it. */
  bulk?: { path: string; select(draft: Draft, ids: readonly string[]): void };
  /** Overrides what the method implies: that GET only reads, and that all others change something. */
  writes?: boolean;
  /** Makes it ask first. The text is the consequence, if the summary does not say it all. */
  confirm?: string | true;
  /** The answer is a list. */
  lists?: boolean;
  paging?: Paging;
  /** The answer is a file, with this name by default. */
  download?: string;
  /** The table for people, when it is not that of the resource. `rows` finds it in a larger answer. */
  table?: { rows?(answer: unknown): readonly unknown[]; columns: readonly Column<unknown>[] };
  /** Takes over once the service has answered with a success. */
  conclude?(ctx: ConsoleContext, exchange: Exchange): Promise<void>;
}

export interface Exchange {
  call: Call;
  response: HttpResponse;
  flags: Readonly<Record<string, unknown>>;
}

/** A request while the flags are being put into it. */
export interface Draft {
  query: Query;
  body: JsonObject;
  /** The paths of files to upload, by the name of their part. */
  files: Record<string, string>;
  /** Tests that each listed row must pass, for a service that cannot filter. */
  keep: ((row: unknown) => boolean)[];
}

/** A flag of one command. */
export interface Input<T = unknown> {
  usage: string;
  about: string;
  /** Makes the flag mandatory; the text is its value in examples. */
  required?: string;
  parse?(text: string, earlier?: T): T;
  apply?(draft: Draft, value: T): void;
}

/** One way in which a service hands out a long list. */
export interface Paging {
  /** The flags that choose a page. */
  inputs: readonly Input[];
  /** What `--all` asks for first, unless a flag says otherwise. */
  first: Query;
  /** Whether more follows, or `undefined` when the answer does not tell. */
  hasMore(answer: unknown, query: Query): boolean | undefined;
  next(page: { answer: unknown; rows: readonly unknown[]; query: Query }): Query;
}

export type Tweaks = Partial<Action>;

/** An action from a route such as `PUT {id}/lock`. */
export function action(name: string, route: `${Action["method"]}${string}`, summary: string, tweaks?: Tweaks): Action {
  const [method, path = ""] = route.split(" ") as [Action["method"], string?];
  return { name, method, path, summary, ...tweaks };
}

export const list = (tweaks?: Tweaks): Action => action("list", "GET", "List {all}", { lists: true, ...tweaks });

export const get = (tweaks?: Tweaks): Action => action("get", "GET {id}", "Show {it}", tweaks);

export const create = (tweaks?: Tweaks): Action => action("create", "POST", "Create {it}", { body: true, ...tweaks });

export const remove = (tweaks?: Tweaks): Action =>
  action("delete", "DELETE {id}", "Delete {it}", { confirm: true, ...tweaks });
