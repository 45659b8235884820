import type { Help } from "@commander-js/extra-typings";
import type { ConsoleContext } from "./context.js";
import { describeType, type Field, isSecretField } from "./fields.js";
import { inputsOf, type Operation } from "./operations.js";
import type { Action } from "./table.js";

const MOST_NAME_WIDTH = 26;
const PIPE_WIDTH = 80;
const LEAST_TEXT_WIDTH = 40;

export function detailsOf({ action, place }: Operation): string {
  const route = (path: string): string => `${action.method} ${[place.path, path].filter(Boolean).join("/")}`;
  const { details, confirm, several, merge, inferred } = action;
  const forSeveral = several && (several === "each" ? " for each" : `, or ${route(several.path)} for several`);
  return [
    merge &&
      !merge.only &&
      "The command reads the present values first, so the fields that you leave out stay as they are.",
    details,
    action.bodyIsList && "The body is a list of objects with these fields.",
    typeof confirm === "string" && confirm,
    `It sends ${route(action.path)}${forSeveral ?? ""}${confirm ? ", after asking" : ""}.`,
    inferred && `Inferred: ${inferred}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

export function examplesOf({ action, place, subjects }: Operation, exampleIds: readonly string[]): string[] {
  const name = `${place.command} ${action.name}`;
  const ids = subjects.map(({ place: { resource } }, index) =>
    typeof resource.textIds === "object" ? resource.textIds[0] : exampleIds[index],
  );
  const words = [
    name,
    ...ids,
    action.several && exampleIds[1],
    ...inputsOf(action).map((input) => input.required && input.usage.replace(/<.*/, input.required)),
    action.example ?? bodyExample(action),
    action.secret && `--secret ${action.secret}=secret.txt`,
    action.download && `--out ${action.download.replace("{id}", ids[0] ?? "")}`,
    action.confirm && "--yes",
  ];
  const example = words.filter(Boolean).join(" ");
  return action.body ? [example, `${name} --template > body.json`] : [example];
}

function bodyExample({ body, merge }: Action): string | undefined {
  const [first] = body ?? [];
  if (!first) return undefined;
  const samples: Partial<Record<Field["type"], unknown>> = { text: "north", int: first.range?.[1] ?? 5, bool: true };
  const sample = merge && !first.isList ? (first.choices?.[0]?.name ?? samples[first.type]) : undefined;
  return sample === undefined ? "--data body.json" : `--set ${first.name}=${sample}`;
}

/** The section of the help that lists the fields of the body, each by the path that `--set` takes. */
export function fieldsHelp(ctx: ConsoleContext, help: Help, among: readonly Field[]): string {
  const rowsOf = (field: Field, parent: string): [path: string, text: string][] => {
    const path = parent + field.name;
    const required = field.required && (parent ? `required in ${parent.slice(0, -1)}` : "required");
    const traits = [describeType(field), required, isSecretField(field, ctx.product.isSecret) && "secret"];
    const inside = field.children.flatMap((child) => rowsOf(child, `${path}${field.isList ? "[0]" : ""}.`));
    return [[path, `${traits.filter(Boolean).join(", ")}. ${field.about}.`], ...inside];
  };
  const rows = among.flatMap((field) => rowsOf(field, ""));
  const nameWidth = Math.min(MOST_NAME_WIDTH, Math.max(...rows.map(([path]) => path.length)));
  const indent = " ".repeat(nameWidth + 4);
  const width = Math.max(LEAST_TEXT_WIDTH, (ctx.out.isTerminal ? ctx.out.width : PIPE_WIDTH) - indent.length);
  const lines = rows.map(([path, text]) => {
    const start = path.length > nameWidth ? `  ${path}\n${indent}` : `  ${path}`.padEnd(indent.length);
    return start + help.boxWrap(text, width).replaceAll("\n", `\n${indent}`);
  });
  return [`\n${ctx.out.color.bold("Fields:")}`, ...lines].join("\n");
}
