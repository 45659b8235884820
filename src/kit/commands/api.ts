import { Argument, type CommandUnknownOpts } from "@commander-js/extra-typings";
import type { Context } from "../context.js";
import { bodyJson, bodyText, type HttpResponse } from "../http/response.js";
import { command, oneOf, repeated } from "../program/define.js";
import { cellText, isObject, tryJson } from "../values/json.js";
import { printableLines } from "../values/text.js";

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD"] as const;

export const BODY_HELP = {
  data: "read the JSON body from a file, - for stdin",
  set: "set a field of the body; the value is JSON, or else text (repeatable)",
};

export interface RawRequest {
  method: string;
  /** The path as the user typed it, under the API's base and with any query. */
  path: string;
  body: unknown;
}

export interface RawApi {
  examples: readonly string[];
  /** Sends the request with credentials, and throws unless it succeeds. Resolves with `undefined` after a dry run. */
  send(request: RawRequest): Promise<HttpResponse | undefined>;
}

export function apiCommand(ctx: Context, api: RawApi): CommandUnknownOpts {
  return command("api", {
    summary: "Send any request to the configured host",
    details:
      "The answer is printed as JSON, with credentials masked. Like curl, this command asks for no confirmation.",
    examples: api.examples,
  })
    .addArgument(new Argument("<method>", "the HTTP method").choices(METHODS).argParser(oneOf(METHODS)))
    .argument("<path>", "a path under the API's address, with its query")
    .option("--data <file>", BODY_HELP.data)
    .option("--set <path=value>", BODY_HELP.set, repeated)
    .action(async (method, path, flags) => {
      const { readBody } = await import("../input/body.js");
      const request = { method, path, body: await readBody(flags, ctx) };
      const response = await api.send(request);
      if (!response || response.body.length === 0) return;
      const text = bodyText(response);
      const json = ["table", "quiet"].includes(ctx.out.format) ? tryJson(text) : bodyJson(response);
      if (json === undefined)
        return ctx.out.write(ctx.out.isTerminal ? `${printableLines(text.trimEnd())}\n` : response.body);
      return ctx.out.document(json, Array.isArray(json) ? json : [json], { id: guessId });
    });
}

function guessId(row: unknown): string {
  return cellText(isObject(row) ? (row.uuid ?? row.id ?? row.token ?? row.name ?? row) : row);
}
