// The sandbox at national load, as a process of its own. With the argument `faulty`, it has every fault.
import { startSandbox } from "../../src/sandbox/sandbox.js";
import { NATIONAL_TLCS } from "./load.js";

// Periods that seldom coincide, and sometimes do.
const PERIODS = { reconnect: 23, corrupt: 31, reset: 71, outage: 89, bye: 127, garbage: 173, silence: 211 };

const faults = Object.entries(PERIODS).map(([name, seconds]) => ({ name, everyMs: seconds * 1000 }));
const sandbox = await startSandbox({ tlcs: NATIONAL_TLCS, faults: process.argv[2] === "faulty" ? faults : [] });
process.on("message", () => process.send(sandbox.stats())).on("disconnect", () => process.exit());
process.send({ TLEX_URL: sandbox.url, TLEX_TOKEN: sandbox.token });
