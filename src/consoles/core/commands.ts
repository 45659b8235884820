import { Argument, type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import { BODY_HELP } from "../../kit/commands/api.js";
import { command, group, repeated } from "../../kit/program/define.js";
import type { ConsoleContext } from "./context.js";
import {
  describe,
  nameOfGroup,
  type Operation,
  operationsAt,
  type Place,
  placeMembers,
  type Subject,
} from "./operations.js";
import { inputsOf, perform } from "./perform.js";
import type { Action, Input, Resource } from "./table.js";
import { kebabCase, pluralOf } from "./words.js";

const BODY: readonly Input[] = [
  { usage: "--data <file>", about: BODY_HELP.data },
  {
    usage: "--set <path=value>",
    about: BODY_HELP.set,
    parse: repeated,
  },
];
const SECRET: Input<string[]> = {
  usage: "--secret <path=file>",
  about: "set a secret field from a file, - for stdin; the path alone asks for it (repeatable)",
  parse: repeated,
};
const ALL: Input = { usage: "--all", about: "fetch every page" };
const DOWNLOAD: readonly Input[] = [
  { usage: "--out <file>", about: "save it here; without this it goes down a pipe, or else to a file in this folder" },
  { usage: "--force", about: "replace the file if it exists" },
];

/** The commands of a table. `exampleIds` look like the system's own, one for each argument. */
export function resourceCommands(
  ctx: ConsoleContext,
  resources: readonly Resource[],
  exampleIds: readonly string[],
): CommandUnknownOpts[] {
  const tops = placeMembers(resources, { path: "", command: ctx.product.name, owners: [] });
  const groupAt = (place: Place): CommandUnknownOpts =>
    group(nameOfGroup(place.resource), place.resource.summary ?? `Manage ${pluralOf(place.noun)}`, [
      ...operationsAt(place, tops).map((operation) => leaf(ctx, operation, exampleIds)),
      ...place.members.map(groupAt),
    ]);
  return tops.map(groupAt);
}

function leaf(ctx: ConsoleContext, operation: Operation, exampleIds: readonly string[]): CommandUnknownOpts {
  const { action, subjects } = operation;
  const defined: CommandUnknownOpts = command(action.name, {
    summary: describe(operation),
    details: detailsOf(operation),
    examples: [exampleOf(operation, exampleIds)],
  });
  for (const subject of subjects) defined.addArgument(argumentFor(subject, operation));
  for (const { usage, about, required, parse } of flagsOf(action)) {
    const option = new Option(usage, required ? `${about} (required)` : about).makeOptionMandatory(Boolean(required));
    defined.addOption(parse ? option.argParser(parse) : option);
  }
  return defined.action(() => {
    const typed = defined.processedArgs.flat().filter((word) => typeof word === "string");
    return perform(ctx, operation, typed, defined.opts());
  });
}

function flagsOf(action: Action): Input[] {
  return [
    ...inputsOf(action),
    ...(action.paging ? [ALL] : []),
    ...(action.body ? BODY : []),
    ...(action.body || action.secret ? [SECRET] : []),
    ...(action.download ? DOWNLOAD : []),
  ];
}

function argumentFor({ place, source }: Subject, { action, subjects }: Operation): Argument {
  const { textIds } = place.resource;
  if (typeof textIds === "object") return new Argument(`<${place.noun}>`, "which one").choices(textIds);
  const isOwner = subjects.length > 1 && subjects[0]?.place === place && subjects[1]?.place.noun === place.noun;
  const name = `${isOwner ? "owner" : kebabCase(place.noun)}${action.bulk ? "..." : ""}`;
  const forms = `${action.bulk ? "one or more, each by" : "its"} ${place.resource.key === "alias" ? "alias" : "id"}`;
  if (!source) return new Argument(`<${name}>`, forms);
  return new Argument(`[${name}]`, `${forms}${textIds ? "" : " or name"}; leave it out to pick from a list`);
}

function detailsOf({ action, place }: Operation): string {
  const route = (path: string): string => `${action.method} ${[place.path, path].filter(Boolean).join("/")}`;
  const { details, confirm, bulk, inferred } = action;
  return [
    details,
    typeof confirm === "string" && confirm,
    `It sends ${route(action.path)}${bulk ? `, or ${route(bulk.path)} for several` : ""}${confirm ? ", after asking" : ""}.`,
    inferred && `Inferred: ${inferred}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

function exampleOf({ action, place, subjects }: Operation, exampleIds: readonly string[]): string {
  const ids = subjects.map(({ place: { resource } }, index) =>
    typeof resource.textIds === "object" ? resource.textIds[0] : exampleIds[index],
  );
  const required = inputsOf(action).map((input) => input.required && input.usage.replace(/<.*/, input.required));
  return [
    place.command,
    action.name,
    ...ids,
    action.bulk && exampleIds[1],
    ...required,
    action.example ?? (action.body && "--data body.json"),
    action.secret && `--secret ${action.secret}=secret.txt`,
    action.download && `--out ${action.download.replace("{id}", ids[0] ?? "")}`,
    action.confirm && "--yes",
  ]
    .filter(Boolean)
    .join(" ");
}
