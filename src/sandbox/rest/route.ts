import * as v from "valibot";
import type { Authorization } from "../exchange/directory.js";
import type { Permission } from "../roles.js";

export interface Call {
  caller: Authorization;
  /** The last part of a path such as `/sessions/:id`. */
  id: string;
  query: URLSearchParams;
  body: string;
}

export interface Route {
  method: "GET" | "POST" | "PUT" | "DELETE";
  path: string;
  needs: Permission;
  /** Returns the JSON of a 200, or nothing for a 204. */
  handle(call: Call): unknown;
}

export class HttpError extends Error {
  override readonly name = "HttpError";

  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export function found<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new HttpError(404, `${what} not found`);
  return value;
}

export function parse<Schema extends v.GenericSchema>(schema: Schema, input: unknown): v.InferOutput<Schema> {
  const result = v.safeParse(schema, input);
  if (result.success) return result.output;
  const [issue] = result.issues;
  const problem = issue.input === undefined ? "is required" : `is not valid (${issue.message})`;
  throw new HttpError(400, `${v.getDotPath(issue) ?? "The body"} ${problem}`);
}

export function parseBody<Schema extends v.GenericSchema>(schema: Schema, body: string): v.InferOutput<Schema> {
  return parse(v.pipe(v.string(), v.parseJson(undefined, "it is not JSON"), schema), body);
}
