// The sandbox at national load, as a process of its own: `exchange [faulty <TLCs> <speed-up> <token file>]`.
import { writeFileSync } from "node:fs";
import { startSandbox } from "../../src/sandbox/sandbox.js";
import { NATIONAL_TLCS } from "./load.js";

// Periods in seconds that seldom coincide, and sometimes do. The two refusals of the token span a reset.
const PERIODS = {
  reconnect: 23,
  corrupt: 31,
  reset: 71,
  outage: 89,
  bye: 127,
  garbage: 173,
  silence: 211,
  unauthorized: 141,
  forbidden: 212,
  refuse: 151,
  shrink: 163,
  rotate: 179,
};

const [mode, tlcs = NATIONAL_TLCS, speedUp = 1, tokenFile] = process.argv.slice(2);
const faults = Object.entries(PERIODS).map(([name, seconds]) => ({ name, everyMs: (seconds * 1000) / speedUp }));
const onRotate = (token) => tokenFile && writeFileSync(tokenFile, token);
const sandbox = await startSandbox({ tlcs: Number(tlcs), faults: mode === "faulty" ? faults : [], onRotate });
onRotate(sandbox.token);
process.on("message", () => process.send(sandbox.stats())).on("disconnect", () => process.exit());
process.send({ TLEX_URL: sandbox.url, TLEX_TOKEN: sandbox.token });
