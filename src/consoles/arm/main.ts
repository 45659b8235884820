import { run } from "../../kit/program/run.js";
import { createProgram } from "./program.js";

const { ctx, root } = createProgram(process);
void run(ctx, root, process.argv.slice(2));
