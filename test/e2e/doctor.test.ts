import { expect, it } from "vitest";
import { exchange } from "../support/sandbox.js";

it("doctor checks each step up to the stream", async () => {
  const { code, json } = await (await exchange()).run(["doctor", "--tlc", "NLZH0023", "--json"]);
  expect([code, json.checks.map(({ check, status }) => `${check} ${status}`).join(", ")]).toEqual([
    0,
    "settings ok, dns ok, connect ok, tls skipped, token ok, role ok, clock ok, stream ok",
  ]);
});
