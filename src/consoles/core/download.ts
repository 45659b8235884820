import { access, constants, lstat, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { AppError, fileProblem, UsageError } from "../../kit/errors.js";
import { type HttpResponse, notFromTheApi } from "../../kit/http/response.js";
import { replaceFile } from "../../kit/output/replace-file.js";
import { formatSize } from "../../kit/values/numbers.js";
import { formatCount } from "../../kit/values/text.js";
import type { Call } from "./call.js";
import type { Run } from "./request.js";

/**
 * Saves the answer in a file, or writes it to a pipe. The path is checked before the request, because the appliance
 * sends a new keystore only once.
 */
export async function download({ ctx, operation, flags }: Run, call: Call, name: string): Promise<void> {
  const fetchFile = async (): Promise<Buffer> => {
    const file = fileIn(await ctx.send(call));
    const { mostRows } = operation.action;
    // The first line is the header.
    if (mostRows && file.toString("latin1").trimEnd().split("\n").length > mostRows) {
      ctx.log.warn(
        `There may be more: ${ctx.system} exports at most ${formatCount(mostRows)} rows. Use a narrower filter.`,
      );
    }
    return file;
  };
  const { isTerminal, format } = ctx.out;
  const path = flags.out ?? (isTerminal || format !== "table" ? name : "-");
  if (path === "-") {
    if (!isTerminal) return ctx.out.write(await fetchFile());
    throw new UsageError("A file is not printed on a terminal", { hint: "Name a file with --out, or add a pipe." });
  }
  const replaces = await checkPlace(path, flags);
  const body = await fetchFile();
  if (replaces && body.length === 0) {
    throw new AppError(`The service sent an empty file, so ${path} is left as it was`, {
      code: "bad_response",
      hint: "Check the id or the filter.",
    });
  }
  const mode = 0o600;
  try {
    await (replaces ? replaceFile(path, body, { mode }) : writeFile(path, body, { flag: "wx", mode }));
  } catch (cause) {
    throw new AppError(`Cannot write ${path}: ${fileProblem(cause)}`, { code: "write_failed", cause });
  }
  if (body.length === 0) ctx.log.warn(`The service sent nothing, so ${path} is empty.`);
  else ctx.log.success(`Saved ${path} (${formatSize(body.length)}).`);
  if (format !== "table") await ctx.out.item({ file: path, size: body.length }, { id: () => path });
}

function fileIn(response: HttpResponse): Buffer {
  const isPage = /^\s*<(!doctype html|html|head|body)\b/i.test(
    new TextDecoder().decode(response.body.subarray(0, 256)),
  );
  if (isPage) throw notFromTheApi("a web page and not with the file", response);
  return response.body;
}

/** Throws unless the path can be written. Resolves with whether a file will be replaced. */
async function checkPlace(path: string, { force }: Run["flags"]): Promise<boolean> {
  const hint = "Name another file with --out.";
  const existing = await lstat(path).catch(() => undefined);
  if (existing && !existing.isFile()) throw new UsageError(`Cannot write ${path}: it is not a plain file`, { hint });
  if (existing && !force) {
    throw new UsageError(`${path} already exists`, { hint: "Replace it with --force, or name another with --out." });
  }
  await access(dirname(path), constants.W_OK).catch((error: unknown) => {
    throw new UsageError(`Cannot write ${path}: ${fileProblem(error)}`, { hint });
  });
  return existing !== undefined;
}
