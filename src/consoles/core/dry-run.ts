import { parseBaseUrl } from "../../kit/http/address.js";
import { maskSecrets } from "../../kit/output/mask.js";
import { formatJson } from "../../kit/values/json.js";
import { printable } from "../../kit/values/text.js";
import { type Call, urlOf } from "./call.js";
import type { ConsoleContext } from "./context.js";
import { changesBetween, childOf } from "./merge.js";

const NO_HOST = "https://host.invalid";

interface Shown {
  method: string;
  url: string;
  body?: unknown;
  files?: Call["files"];
  changes?: { field: string; from?: unknown; to: unknown }[];
}

/** Prints requests instead of sending them, with what each would change. Secrets stay masked whatever the flags say. */
export async function printRequests(
  ctx: ConsoleContext,
  requests: readonly { call: Call; before?: unknown }[],
): Promise<void> {
  const base = (await configuredUrl(ctx)) ?? NO_HOST + ctx.product.basePath("");
  const shown = requests.map(({ call, before }): Shown => {
    const { method, files = {} } = call;
    const [old, body] = [before, call.body].map((value) => maskSecrets(value, ctx.product.isSecret));
    const changes = changesBetween(before, call.body).map(({ steps }) => {
      const from = steps.reduce(childOf, old);
      return { field: steps.join("."), ...(from !== undefined && { from }), to: steps.reduce(childOf, body) };
    });
    return {
      method,
      url: urlOf(base, call).href.replace(NO_HOST, ""),
      ...(body !== undefined && { body }),
      ...(Object.keys(files).length > 0 && { files }),
      ...(before !== undefined && { changes }),
    };
  });
  if (ctx.out.format === "table") await ctx.out.write(shown.map((each) => inWords(ctx, each)).join("\n"));
  else
    await ctx.out.document(shown.length > 1 ? shown : shown[0], shown, { id: ({ method, url }) => `${method} ${url}` });
  ctx.log.status("Dry run: nothing was changed.");
}

function inWords({ out: { color } }: ConsoleContext, { method, url, body, files = {}, changes }: Shown): string {
  const lines = [
    `${color.bold(method)} ${url}`,
    ...Object.entries(files).map(([part, path]) => printable(`${part}: the file ${path}`)),
    body !== undefined && formatJson(body, 2),
    changes && color.bold(changes.length > 0 ? "Changes:" : "Nothing would change."),
    ...(changes ?? []).map(
      ({ field, from, to }) =>
        `  ${printable(field)}: ${from === undefined ? "(not set)" : formatJson(from)} → ${formatJson(to)}`,
    ),
  ];
  return `${lines.filter(Boolean).join("\n")}\n`;
}

/** Finds the URL without reading the other settings, so that a dry run works without a password. */
async function configuredUrl(ctx: ConsoleContext): Promise<string | undefined> {
  const typed = ctx.given("url");
  if (typed !== undefined) return parseBaseUrl(typed, ctx.product.basePath);
  const stored = await ctx.profiles.read();
  const name = ctx.given("profile") ?? stored.current;
  return name === undefined ? undefined : ctx.profiles.require(stored, name).url;
}
