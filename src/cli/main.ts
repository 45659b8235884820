import { run } from "../kit/program/run.js";
import { TlexContext } from "./context.js";
import { completers, program } from "./program.js";

const ctx = new TlexContext(process);
const args = process.argv.slice(2);
void program(ctx, args).then((root) => run(ctx, root, args, completers(ctx)));
