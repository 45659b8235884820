import type { HttpResponse } from "../../kit/http/response.js";
import type { Column } from "../../kit/output/table.js";
import type { JsonObject } from "../../kit/values/json.js";
import type { Call, Query } from "./call.js";
import type { ConsoleContext } from "./context.js";
import type { Field } from "./fields.js";

/** A group of commands. Its path continues that of its parent, where `{id}` stands for one item of the parent. */
export interface Resource {
  path: string;
  /** What one item is called. A resource that only groups others has a summary instead. */
  noun?: string;
  summary?: string;
  /** The columns of its list; by default the first plain fields. */
  columns?: readonly TableColumn[];
  /** The field that identifies an item, when it is not `id`. */
  key?: string;
  /** The field that names an item, when it is not `name`. */
  nameKey?: string;
  /**
   * Says that ids are free text, or one of these words. Otherwise ids are numbers, and other text is looked up as a
   * name.
   */
  textIds?: true | readonly string[];
  /** The path of another resource, in whose list the names of its items are looked up. */
  listedAt?: string;
  actions?: readonly Action[];
  members?: readonly Resource[];
}

export interface TableColumn extends Column<unknown> {
  /** The cell holds ids of the resource at this path, and a table shows their names too. */
  refers?(row: unknown): string | undefined;
}

/** One command. */
export interface Action {
  name: string;
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** The path under the resource's own; `{id}` stands for one of its items. */
  path: string;
  /** Starts with a verb. `{it}` is the item, `{all}` the plural, and `{parent}` the item that it belongs to. */
  summary: string;
  details?: string;
  /** What the command assumes where the manual is wrong or silent. */
  inferred?: string;
  /** The path of the resource that `{id}` belongs to, when it is another one. */
  itemsAt?: string;
  /** The paths of other resources. The command takes one item of each as a further argument. */
  involves?: readonly string[];
  /** Which rows the picker offers. */
  offers?(row: unknown): boolean;
  inputs?: readonly Input[];
  /** Flags for the example, beside the required ones. */
  example?: string;
  /** Fields that are always sent, given the ids of the arguments. */
  fixed?(ids: readonly string[]): JsonObject;
  /** Completes the request once the flags are in it. */
  complete?(draft: Draft): void;
  /** The fields of the body. The command then takes `--data`, `--set`, `--secret` and `--template`. */
  body?: readonly Field[];
  /** The body is a list of objects with those fields. */
  bodyIsList?: boolean;
  /** The command reads the item first, and sends back what the user did not change. */
  merge?: Merge;
  /** A secret field that the request needs. The command asks for it when it was not given. */
  secret?: string;
  /** The command takes several items: in one request to this route, or with `"each"` in a request for each. */
  several?: Bulk | "each";
  /** Overrides what the method implies: that GET only reads, and that all others change something. */
  writes?: boolean;
  /** The command asks for confirmation. A text here states the consequence, where the summary does not. */
  confirm?: string | true;
  /** The answer is a list. */
  lists?: boolean;
  paging?: Paging;
  /** The answer is a file, with this name by default. */
  download?: string;
  /** The appliance puts no more rows than this in that file. */
  mostRows?: number;
  /** The columns, when they are not those of the resource. `rows` finds the rows in a larger answer. */
  table?: { rows?(answer: unknown, format: string): readonly unknown[]; columns: readonly TableColumn[] };
  /** Prints the answer for people, in place of a table. */
  present?(ctx: ConsoleContext, answer: unknown, names: Names): Promise<void>;
  /** The item is read again after the change, and that counts as the answer. */
  readsBack?: boolean;
  /** Judges from the answer whether the request had its effect, in place of the usual rules. */
  outcome?(answer: unknown, call: Call): Outcome;
  /** Handles a successful answer, in place of the usual printing and reporting. */
  conclude?(ctx: ConsoleContext, exchange: Exchange): Promise<void>;
}

export interface Merge {
  /** Only these fields are sent back. */
  only?: readonly string[];
  /** These fields are not sent back, because the appliance writes them in another form than it reads them. */
  except?: readonly string[];
  /** The item has no route of its own, so it is looked up in the list. */
  fromList?: boolean;
  /** The item is named by the `id` in the body, and not by an argument. */
  idInBody?: boolean;
}

export interface Bulk {
  path: string;
  select(draft: Draft, ids: readonly string[]): void;
  outcome(answer: unknown, ids: readonly string[]): Outcome;
}

/** What an answer shows about the effect of a request. `why` completes "ARM accepted the request, but …". */
export type Outcome = { state: "done" } | { state: "unknown"; why?: string } | { state: "failed"; why: string };

/** Gives "sbc-ams (12)" for each id in the resource at a path, or the bare id when its name cannot be had. */
export type Names = (path: string, ids: readonly unknown[]) => Promise<string[]>;

export interface Exchange {
  call: Call;
  response: HttpResponse;
  flags: Readonly<Record<string, unknown>>;
}

/** A request under construction, to which each flag adds its part. */
export interface Draft {
  query: Query;
  /** Values for the body, by their dotted paths. */
  body: JsonObject;
  /** The paths of files to upload, by the name of their part. */
  files: Record<string, string>;
  /** The paths of secret fields to ask for, unless the user gave them. */
  secrets: string[];
  /** Tests that each listed row must pass, for an appliance that cannot filter. */
  keep: ((row: unknown) => boolean)[];
  /** Requests to send afterwards, given the id of the item that was created. */
  followUps: ((id: string) => Call)[];
  /** Warns about a value that is sent although the manual does not list it. */
  warn(text: string): void;
}

/** A flag of one command. */
export interface Input<T = unknown> {
  usage: string;
  about: string;
  /** Makes the flag mandatory; the text is its value in examples. */
  required?: string;
  /** The switch has a `--no-` form too. */
  negatable?: boolean;
  /** The path of the resource whose ids the flag takes. Names are looked up there before `apply` runs. */
  refers?: string | ((scope: { ids: readonly string[]; current(): Promise<unknown> }) => Promise<string | undefined>);
  parse?(text: string, earlier?: T): T;
  apply?(draft: Draft, value: T): void;
}

/** One way in which an appliance hands out a long list. */
export interface Paging {
  /** The flags that choose a page. */
  inputs: readonly Input[];
  /** The query of the first page of `--all`. The user's flags override it. */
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

export const create = (body: readonly Field[], tweaks?: Tweaks): Action =>
  action("create", "POST", "Create {it}", { body, ...tweaks });

export const remove = (tweaks?: Tweaks): Action =>
  action("delete", "DELETE {id}", "Delete {it}", { confirm: true, ...tweaks });
