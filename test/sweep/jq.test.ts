import { it } from "vitest";
import { agreesWithJq } from "../support/jq.js";

it("--jq takes its shortcut only to jq's own answer", () => agreesWithJq({ seed: 2, numRuns: 4000 }));
