import { pathSegment } from "../../kit/http/address.js";
import { listSome } from "../../kit/values/text.js";
import type { Action, Input, Resource } from "./table.js";
import { kebabCase, pluralOf, withArticle } from "./words.js";

/** A resource with its position in the tree of commands. */
export interface Place {
  resource: Resource;
  noun: string;
  /** The whole path, with an `{id}` for each of the owners. */
  path: string;
  /** The command line that leads to the resource's commands, starting with the program's name. */
  command: string;
  /** The resources whose items contain this one, outermost first. */
  owners: readonly Place[];
  members: Place[];
}

/** An argument that names an item. */
export interface Subject {
  place: Place;
  /** Where such items are listed, if anywhere. */
  source?: { place: Place; list: Action };
}

/** An action with the resource that it belongs to, and its arguments. */
export interface Operation {
  action: Action;
  place: Place;
  subjects: readonly Subject[];
  /** Finds any resource of the system by its path, for the flags and fields that name its items. */
  subjectAt(path: string): Subject;
}

export interface Item {
  id: string;
  name?: string;
}

export function inputsOf({ inputs = [], paging }: Action): readonly Input[] {
  return [...inputs, ...(paging?.inputs ?? [])];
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

export function nameOfGroup({ path }: Resource): string {
  return kebabCase(path.replace("{id}/", ""));
}

export function placeMembers(
  resources: readonly Resource[],
  parent: Place | Pick<Place, "path" | "command" | "owners">,
): Place[] {
  return resources.map((resource) => {
    const isOwned = resource.path.startsWith("{id}") && "resource" in parent;
    const place: Place = {
      resource,
      noun: resource.noun ?? "item",
      path: `${parent.path}/${resource.path}`,
      command: `${parent.command} ${nameOfGroup(resource)}`,
      owners: isOwned ? [...parent.owners, parent] : parent.owners,
      members: [],
    };
    place.members = placeMembers(resource.members ?? [], place);
    return place;
  });
}

function placesAt(places: readonly Place[], path = ""): Place[] {
  return places.flatMap((place) => {
    if (place.path === path) return [place];
    return path.startsWith(place.path) ? placesAt(place.members, path) : [];
  });
}

export function operationsAt(place: Place, tops: readonly Place[]): Operation[] {
  const subject = (of: Place): Subject => {
    const [lister = of] = placesAt(tops, of.resource.listedAt);
    const list = lister.resource.actions?.find(({ name }) => name === "list");
    return { place: of, source: list && { place: lister, list } };
  };
  const subjectAt = (path: string): Subject => {
    const [found] = placesAt(tops, path);
    if (!found) throw new Error(`No resource is at ${path}`);
    return subject(found);
  };
  return (place.resource.actions ?? []).map((action) => {
    const [itemPlace = place] = placesAt(tops, action.itemsAt);
    const own = action.path.includes("{id}") ? [itemPlace] : [];
    const others = action.involves?.flatMap((path) => placesAt(tops, path)) ?? [];
    return { action, place, subjects: [...place.owners, ...own, ...others].map(subject), subjectAt };
  });
}

/** The summary with its blanks filled: "Lock a node", or "Lock node 12" once the arguments have labels. */
export function describe({ action, place, subjects }: Operation, labels: readonly string[] = []): string {
  const named = (index: number, noun: string): string => labels[index] ?? withArticle(noun);
  const depth = place.owners.length;
  const owner = place.owners.at(-1);
  const blanks: Record<string, string | undefined> = {
    it: named(depth, subjects[depth]?.place.noun ?? place.noun),
    all: pluralOf(place.noun),
    parent: owner && named(depth - 1, owner.noun),
  };
  const template = owner && !action.summary.includes("{parent}") ? `${action.summary} of {parent}` : action.summary;
  return template.replace(/\{(\w+)\}/g, (_, blank: string) => blanks[blank] ?? "");
}
