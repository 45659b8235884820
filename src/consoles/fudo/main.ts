import { run } from "../../kit/program/run.js";
import { createProgram } from "./program.js";

const args = process.argv.slice(2);
const { ctx, root } = createProgram(process, args);
void run(ctx, root, args);
