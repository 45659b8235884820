import { parseBaseUrl } from "../../kit/http/address.js";
import { maskSecrets } from "../../kit/output/mask.js";
import { formatJson } from "../../kit/values/json.js";
import { printable } from "../../kit/values/text.js";
import { type Call, type ConsoleContext, urlOf } from "./context.js";

const NO_HOST = "https://host.invalid";

/** Prints a request instead of sending it. Its secrets stay masked whatever the flags say. */
export async function printCall(ctx: ConsoleContext, call: Call): Promise<void> {
  const base = (await configuredUrl(ctx)) ?? NO_HOST + ctx.product.basePath("");
  const url = urlOf(base, call).href.replace(NO_HOST, "");
  const { method, files = {} } = call;
  const body = maskSecrets(call.body, ctx.product.isSecret);
  const uploads = Object.entries(files).map(([part, path]) => printable(`${part}: the file ${path}`));
  if (ctx.out.format === "table") {
    const lines = [`${ctx.out.color.bold(method)} ${url}`, ...uploads, body !== undefined && formatJson(body, 2)];
    await ctx.out.write(`${lines.filter(Boolean).join("\n")}\n`);
  } else {
    const request = { method, url, ...(body !== undefined && { body }), ...(uploads.length > 0 && { files }) };
    await ctx.out.item(request, { id: () => `${method} ${url}` });
  }
  ctx.log.status("Dry run: nothing was sent.");
}

/** The URL alone: the whole settings would need a password, and might run the command that prints it. */
async function configuredUrl(ctx: ConsoleContext): Promise<string | undefined> {
  const typed = ctx.given("url");
  if (typed !== undefined) return parseBaseUrl(typed, ctx.product.basePath);
  const stored = await ctx.profiles.read();
  const name = ctx.given("profile") ?? stored.current;
  return name === undefined ? undefined : ctx.profiles.require(stored, name).url;
}
