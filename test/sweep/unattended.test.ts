import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { describe, expect, it } from "vitest";
import { eventually, run, scratch } from "../support/cli.js";
import { listen } from "../support/http.js";
import { exchange, fileWith } from "../support/sandbox.js";
import { SPATEM } from "../support/wire.js";

const TAIL = ["stream", "tail", "--json", "--events", "--no-decode"];
const events = ({ lines }, name) => lines.filter(({ event }) => event === name);

describe("a replaced token is taken up", () => {
  async function survives(sandbox, args, env, replace) {
    const tail = sandbox.start([...TAIL, "--all", ...args], { env: { TLEX_TOKEN: undefined, ...env } });
    await eventually(() => expect(events(tail.output, "connected")).toHaveLength(1));
    await replace();
    sandbox.inject("reconnect");
    await eventually(() => expect(events(tail.output, "connected")).toHaveLength(2));
    const { code, stderr } = await tail.stop();
    expect([code, stderr]).toEqual([0, expect.stringContaining("The token was replaced")]);
  }

  it("from a profile, after tokens rotate", async () => {
    const sandbox = await exchange({ simulate: false });
    const env = { TLEX_CONFIG_DIR: scratch() };
    expect((await sandbox.run(["login"], { env })).code).toBe(0);
    const { uuid } = (await sandbox.client.tokens.list()).find(({ token }) => token === sandbox.token);
    const rotate = () => sandbox.run(["tokens", "rotate", uuid, "--yes"], { env: { ...env, TLEX_TOKEN: undefined } });
    await survives(sandbox, [], env, rotate);
  });

  it.each(["file", "command"])("from a %s", async (source) => {
    const sandbox = await exchange({ simulate: false, onRotate: (token) => writeFileSync(file, token) });
    const file = fileWith(sandbox.token);
    const env = { TLEX_CONFIG_DIR: scratch(), TLEX_TOKEN: undefined };
    if (source === "command") await sandbox.run(["login", "--token-command", `cat ${file}`], { env });
    await survives(sandbox, source === "file" ? ["--token-file", file] : [], env, () => sandbox.inject("rotate"));
  });
});

it("a revoked token ends the run with 3 after --token-grace", async () => {
  const sandbox = await exchange({ simulate: false });
  const tail = sandbox.start([...TAIL, "--all", "--token-grace", "500ms"]);
  await sandbox.connected();
  sandbox.inject("rotate");
  sandbox.inject("reconnect");
  expect(await tail.done).toMatchObject({ code: 3, stderr: expect.stringContaining("has been refused for 500ms") });
});

describe("--keep-going", () => {
  it("starts without a held and an unregistered TLC, says so at the end, and accuses neither", async () => {
    const sandbox = await exchange({ limits: { listenerExpiryMs: 60_000 } });
    await sandbox.client.sessions.create({ domain: "test", tlcs: ["NLZH0024"] });
    const args = ["--tlc", "NLZH0023,NLZH0024,gone0001", "--keep-going", "--duration", "7s", "--json"];
    const { json, stderr } = await sandbox.run(["stream", "check", ...args]);
    const verdicts = Object.fromEntries(json.tlcs.map(({ tlc, status }) => [tlc, status]));
    expect(verdicts).toMatchObject({ NLZH0024: "unknown", gone0001: "unknown" });
    expect(verdicts.NLZH0023).not.toBe("unknown");
    expect(stderr).toMatch(/The run ended while disconnected from .*NLZH0024/);
  });

  it.each(["outage", "forbidden", "unauthorized"])("waits out %s at the start, as a gap", async (name) => {
    const sandbox = await exchange();
    sandbox.inject({ name, forMs: 60_000 });
    const tail = sandbox.start([...TAIL, "--all", "--keep-going", "--count", "1"]);
    await eventually(() => expect(tail.output.stderr).toContain("Waiting for the service"));
    sandbox.inject({ name, forMs: 0 });
    const { code, lines } = await tail.done;
    expect([code, lines[0]]).toMatchObject([0, { event: "gap", tlcs: sandbox.tlcs }]);
  });

  it("ends with the proxy's refusal when that lasts for the whole run", async () => {
    const server = createServer().on("connect", (_, socket) =>
      socket.end("HTTP/1.1 407 Login\r\nProxy-Authenticate: NTLM\r\n\r\n"),
    );
    const HTTPS_PROXY = `http://127.0.0.1:${await listen(server)}`;
    const env = { TLEX_URL: "https://exchange.invalid", TLEX_TOKEN: "token", HTTPS_PROXY };
    const { code, stderr } = await run(["stream", "tail", "--all", "--keep-going", "--duration", "300ms"], { env });
    expect([code, stderr]).toEqual([5, expect.stringMatching(/error: The run ended before .*NTLM\nOnly a Basic/)]);
  });

  it("exits with 3 for a token that never worked, and with 5 when nothing could be had in time", async () => {
    const sandbox = await exchange({ simulate: false });
    const args = [...TAIL, "--tlc", "NLZH0025", "--keep-going"];
    const wrong = sandbox.run(args, { env: { TLEX_TOKEN: "wrong" } });
    sandbox.inject({ name: "refuse", forMs: 60_000 });
    expect((await sandbox.run([...args, "--duration", "300ms"])).code).toBe(5);
    expect((await wrong).code).toBe(3);
    expect((await sandbox.run([...TAIL, "--tlc", "none*", "--keep-going", "--duration", "300ms"])).code).toBe(5);
    sandbox.inject({ name: "outage", forMs: 60_000 });
    expect((await sandbox.run([...args, "--duration", "300ms"])).code).toBe(5);
  });
});

it("Ctrl-C says that it waits for a stalled reader, and loses nothing when the reader returns", async () => {
  const sandbox = await exchange({ tlcs: 50 });
  const tail = sandbox.start(["stream", "tail", "--all", "--json"]);
  tail.child.stdout.pause();
  await eventually(() => expect(sandbox.stats().written).toBeGreaterThan(600));
  tail.child.kill("SIGINT");
  await eventually(() => expect(tail.output.stderr).toContain("Waiting for the reader"));
  tail.child.stdout.resume();
  const { code, lines } = await tail.done;
  expect([code, lines.length]).toEqual([0, sandbox.stats().written]);
});

it("a record that --jq fails on costs only that record", async () => {
  const sandbox = await exchange({ simulate: false });
  const tail = sandbox.start(["stream", "tail", "--all", "--count", "4", "--jq", ".message.spat.intersections[] | 1"]);
  await sandbox.connected();
  sandbox.publish("NLZH0023", 1, SPATEM);
  await eventually(() => expect(tail.output.stdout).toBe("1\n"));
  for (const payload of [SPATEM, Buffer.from("odd"), SPATEM]) sandbox.publish("NLZH0023", 1, payload);
  expect(await tail.done).toMatchObject({ code: 1, stdout: "1\n1\n1\n", stderr: expect.stringContaining("left out") });
});
