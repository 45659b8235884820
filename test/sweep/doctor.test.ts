import { describe, expect, it } from "vitest";
import { run } from "../support/cli.js";
import { serve } from "../support/http.js";
import { exchange } from "../support/sandbox.js";
import { scripted } from "../support/scripted.js";
import { frame, hex } from "../support/wire.js";

async function doctor(env, ...flags) {
  const { code, json } = await run(["doctor", "--json", ...flags], { env });
  return { code, ...Object.fromEntries(json.checks.map(({ check, ...rest }) => [check, rest])) };
}

const failed = (remedy) => ({ status: "failed", remedy: expect.stringContaining(remedy) });

describe("doctor", () => {
  it("passes a sound set-up, and opens a stream only for --tlc", async () => {
    const sandbox = await exchange({ tls: true });
    const env = { ...sandbox.envAs("MONITOR_SYSTEM"), TLEX_CA_FILE: await sandbox.caFile() };
    expect(await doctor(env)).toMatchObject({
      code: 0,
      tls: { status: "ok" },
      role: { detail: expect.stringMatching(/like MONITOR_SYSTEM$/) },
    });
    expect(sandbox.stats().sessions).toBe(0);
    expect(await doctor(env, "--tlc", "NLZH0023")).toMatchObject({ code: 0, stream: { status: "ok" } });
  });

  it("names the first thing that is wrong, with a remedy", async () => {
    const sandbox = await exchange({ tls: true, simulate: false });
    const trusting = { ...sandbox.env, TLEX_CA_FILE: await sandbox.caFile() };
    expect(await doctor({})).toMatchObject({ code: 6, settings: failed("tlex login"), dns: { status: "skipped" } });
    expect(await doctor(sandbox.env)).toMatchObject({
      code: 6,
      connect: { status: "ok" },
      tls: failed("--ca-file"),
      token: { status: "skipped" },
    });
    expect(await doctor({ ...trusting, TLEX_TOKEN: "wrong" })).toMatchObject({
      code: 6,
      token: failed("tlex login"),
      clock: { status: "ok" },
    });
    expect(await doctor({ ...trusting, ...sandbox.envAs("TLC_ANALYST") })).toMatchObject({
      code: 0,
      role: { status: "warning" },
    });
  });

  it("finds a clock that is off", async () => {
    const { url } = await serve(() => ({
      json: [],
      headers: { date: new Date(Date.now() - 3_600_000).toUTCString() },
    }));
    const { code, stdout } = await run(["doctor"], { env: { TLEX_URL: url, TLEX_TOKEN: "token" } });
    expect(code).toBe(6);
    expect(stdout).toMatch(/failed +clock +This machine is (1h|59m \d+s) ahead of the service\n +→ Synchronise/);
  });
});
it("doctor gives a remedy for a stream that is cut, and not itself", async () => {
  const { env } = await scripted((peer) => peer.socket.end(frame(hex("00"))));
  const { json } = await (await exchange()).run(["doctor", "--tlc", "NLZH0023", "--json"], { env });
  expect(json.checks.at(-1)).toMatchObject({ status: "failed", remedy: expect.stringContaining("tlex logs list") });
});
