import { run } from "../kit/program/run.js";
import { TlexContext } from "./context.js";
import { completers, program } from "./program.js";

const ctx = new TlexContext(process);
process.exitCode = await run(ctx, program(ctx), process.argv.slice(2), completers(ctx));
