import { Argument, type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import { BODY_HELP } from "../../kit/commands/api.js";
import { command, group, repeated } from "../../kit/program/define.js";
import { formatJson } from "../../kit/values/json.js";
import type { ConsoleContext } from "./context.js";
import { templateOf } from "./fields.js";
import { detailsOf, examplesOf, fieldsHelp } from "./help.js";
import {
  describe,
  inputsOf,
  nameOfGroup,
  type Operation,
  operationsAt,
  type Place,
  placeMembers,
  type Subject,
} from "./operations.js";
import type { Action, Input, Resource } from "./table.js";
import { kebabCase, pluralOf } from "./words.js";

const BODY: readonly Input[] = [
  { usage: "--data <file>", about: BODY_HELP.data },
  { usage: "--set <path=value>", about: "set one of the fields below (repeatable)", parse: repeated },
  { usage: "--template", about: "print a blank body for --data; remove the fields that you do not fill in" },
];
const REPLACE: Input = { usage: "--replace", about: "send only what you give, without reading first" };
const SECRET: Input<string[]> = {
  usage: "--secret <path=file>",
  about: "set a secret field from a file, - for stdin; the path alone asks for it (repeatable)",
  parse: repeated,
};
const ALL: Input = { usage: "--all", about: "fetch every page" };
const DOWNLOAD: readonly Input[] = [
  { usage: "--out <file>", about: "save the download here (default: stdout in a pipe, else a file in this folder)" },
  { usage: "--force", about: "replace the file if it exists" },
];

/**
 * Builds the commands of a table of resources. `exampleIds` stand for the arguments in the examples.
 * Building hundreds of commands slows every start, so when `args` name a group, the groups beside it stay empty.
 */
export function resourceCommands(
  ctx: ConsoleContext,
  resources: readonly Resource[],
  exampleIds: readonly string[],
  args: readonly string[],
): CommandUnknownOpts[] {
  const tops = placeMembers(resources, { path: "", command: ctx.product.name, owners: [] });
  const groupsAt = (places: readonly Place[], [word, ...rest]: readonly string[]): CommandUnknownOpts[] => {
    const named = places.find(({ resource }) => nameOfGroup(resource) === word);
    return places.map((place) => {
      const summary = place.resource.summary ?? `Manage ${pluralOf(place.noun)}`;
      if (named && named !== place) return group(nameOfGroup(place.resource), summary, []);
      const leaves = operationsAt(place, tops).map((operation) => leaf(ctx, operation, exampleIds));
      return group(nameOfGroup(place.resource), summary, [...leaves, ...groupsAt(place.members, named ? rest : [])]);
    });
  };
  return groupsAt(tops, args);
}

function leaf(ctx: ConsoleContext, operation: Operation, exampleIds: readonly string[]): CommandUnknownOpts {
  const { action, subjects } = operation;
  const defined: CommandUnknownOpts = command(action.name, {
    summary: describe(operation),
    details: detailsOf(operation),
    examples: examplesOf(operation, exampleIds),
  });
  for (const subject of subjects) defined.addArgument(argumentFor(subject, operation));
  for (const { usage, about, required, parse, negatable } of flagsOf(action)) {
    const option = new Option(usage, required ? `${about} (required)` : about).makeOptionMandatory(Boolean(required));
    defined.addOption(parse ? option.argParser(parse) : option);
    if (negatable) defined.addOption(new Option(usage.replace("--", "--no-")).hideHelp());
  }
  const { body, bodyIsList } = action;
  if (body) {
    defined.addHelpText("after", () => fieldsHelp(ctx, defined.createHelp(), body));
    // A template is the same for every item, so it needs no argument.
    defined.on("option:template", () => {
      for (const argument of defined.registeredArguments) argument.argOptional();
    });
  }
  return defined.action(async () => {
    if (body && defined.getOptionValue("template")) {
      const template = bodyIsList ? [templateOf(body)] : templateOf(body);
      return ctx.out.document(template, [template], { id: formatJson, reveals: true });
    }
    const typed = defined.processedArgs.flat().filter((word) => typeof word === "string");
    return (await import("./perform.js")).perform(ctx, operation, typed, defined.opts());
  });
}

function flagsOf(action: Action): Input[] {
  return [
    ...inputsOf(action),
    ...(action.paging ? [ALL] : []),
    ...(action.body ? BODY : []),
    ...(action.body || action.secret ? [SECRET] : []),
    ...(action.merge ? [REPLACE] : []),
    ...(action.download ? DOWNLOAD : []),
  ];
}

function argumentFor({ place, source }: Subject, { action, subjects }: Operation): Argument {
  const { textIds } = place.resource;
  if (typeof textIds === "object") return new Argument(`<${place.noun}>`, "which one").choices(textIds);
  const isOwner = subjects.length > 1 && subjects[0]?.place === place && subjects[1]?.place.noun === place.noun;
  const name = `${isOwner ? "owner" : kebabCase(place.noun)}${action.several ? "..." : ""}`;
  const forms = `${action.several ? "one or more, each by" : "its"} ${place.resource.key === "alias" ? "alias" : "id"}`;
  if (!source) return new Argument(`<${name}>`, forms);
  return new Argument(`[${name}]`, `${forms}${textIds ? "" : " or name"}; leave it out to pick from a list`);
}
