import { execFileSync } from "node:child_process";
import { renameSync, writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { eventually } from "../support/cli.js";
import { exchange, fileWith } from "../support/sandbox.js";

it("names a step of the clock, forward and back, and does not take it for a stall", async () => {
  const sandbox = await exchange();
  const offset = fileWith("+0");
  const env = {
    LD_PRELOAD: execFileSync("faketime", ["-m", "-f", "+0", "printenv", "LD_PRELOAD"], { encoding: "utf8" }).trim(),
    FAKETIME_TIMESTAMP_FILE: offset,
    FAKETIME_NO_CACHE: "1",
    FAKETIME_DONT_FAKE_MONOTONIC: "1",
  };
  const tail = sandbox.start(["stream", "tail", "--tlc", "NLZH0023", "--json", "--events", "--no-decode"], { env });
  const steps = () =>
    tail.output.lines.flatMap(({ clockStepMs }) => (clockStepMs ? Math.round(clockStepMs / 60_000) : []));
  await eventually(() => expect(tail.output.lines.length).toBeGreaterThan(2));
  for (const [index, setting] of ["+1h", "+0"].entries()) {
    writeFileSync(`${offset}.new`, setting);
    renameSync(`${offset}.new`, offset);
    await eventually(() => expect(steps()).toHaveLength(index + 1));
  }
  const { code, stderr } = await tail.stop();
  expect([code, steps()]).toEqual([0, [60, -60]]);
  expect(stderr).toMatch(/clock stepped (1h|59m).* forward.*clock stepped (1h|59m).* back/s);
  expect(stderr).not.toMatch(/stood still for (1h|59m)/);
});
