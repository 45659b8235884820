import { setTimeout as sleep } from "node:timers/promises";
import { jetstreamManager } from "@nats-io/jetstream";
import { connect } from "@nats-io/transport-node";
import { describe, expect, it, onTestFinished } from "vitest";
import { parseLine } from "../../src/formats/capture/line.js";
import { Checkpoints } from "../../src/stream/nats/checkpoints.js";
import { eventually, ROOT, run, scratch, start } from "../support/cli.js";
import { exchange } from "../support/sandbox.js";
import { natsServer } from "./servers.js";

const CAPTURE = `${ROOT}/test/fixtures/capture-v1.ndjson.gz`;
const replay = (input, ...flags) => run(["stream", "replay", input, "--json", ...flags]);
const check = async (input, ...flags) => {
  const { json, stderr } = await run(["stream", "check", "--input", input, "--json", ...flags]);
  const findings = json.findings.map(({ tlc, rule }) => `${tlc} ${rule}`);
  return { stderr, findings: findings.filter((text) => /silent|map-missing/.test(text)), json };
};
const numbersOf = (lines) => lines.map(({ payload }) => Number(Buffer.from(payload, "hex")));
const upTo = (count) => Array.from({ length: count }, (_, number) => number);

async function managerOf(url) {
  const connection = await connect({ servers: url });
  onTestFinished(() => connection.close());
  return { connection, manager: await jetstreamManager(connection) };
}

describe("--input nats://", () => {
  it("gives the lines of the capture that was forwarded, and the same part of them", async () => {
    const { url } = await natsServer();
    await run(["stream", "forward", "--input", CAPTURE, "--to", url, "--events", "--subject-prefix", "lab.one"]);
    const { lines } = await replay(CAPTURE, "--events");
    expect((await replay(`${url}/lab.one`, "--events")).lines).toEqual(lines);
    const part = ["--from", lines[8].time, "--until", lines.at(-8).time, "--tlc", "nlzh0025"];
    const expected = (await replay(CAPTURE, ...part)).lines;
    expect(expected.length).toBeGreaterThan(0);
    expect((await replay(`${url}/lab.one`, ...part)).lines).toEqual(expected);
    expect(await replay(`${url}/lab.one`, "--tlc", "other")).toMatchObject({
      stdout: "",
      stderr: expect.stringContaining("It has NLZH0025"),
    });
    expect(await replay(url)).toMatchObject({ code: 4, stderr: expect.stringContaining("tlex.>") });
  });

  it("reads each message once when the server is killed in the middle of the stream", async () => {
    const nats = await natsServer();
    const line = (number) =>
      JSON.stringify({ tlc: "A", received: 1e12 + number, payload: Buffer.from(`0${number}`).toString("hex") });
    await run(["stream", "forward", "--input", "-", "--to", nats.url], { input: upTo(6000).map(line).join("\n") });
    const reading = start(["stream", "replay", nats.url, "--json", "--no-decode"]);
    await new Promise((resolve) => reading.child.stdout.once("data", () => resolve(reading.child.stdout.pause())));
    await nats.server.stop("SIGKILL");
    reading.child.stdout.resume();
    await eventually(() => expect(reading.output.stderr).toContain("Cannot read from NATS"));
    await nats.launch();
    const { code, lines } = await reading.done;
    expect([code, numbersOf(lines)]).toEqual([0, upTo(6000)]);
  });

  it("follows across a restart and a wiped store, and says when the forwarder has stopped", async () => {
    const sandbox = await exchange({ simulate: false });
    const nats = await natsServer();
    const forwarding = sandbox.start(["stream", "forward", "--all", "--events", "--to", nats.url]);
    await sandbox.connected();
    const reading = start(["stream", "replay", nats.url, "--follow", "--from", "1m ago", "--json", "--no-decode"]);
    let sent = 0;
    const send = () => sandbox.publish("NLZH0023", 1, Buffer.from(`0${sent++}`));
    const arrives = () => eventually(() => expect(numbersOf(reading.output.lines)).toEqual(upTo(sent)));
    let { server } = nats;
    for (const store of [undefined, scratch()]) {
      send();
      await arrives();
      await server.stop();
      send();
      server = await nats.launch(store);
      await arrives();
    }
    await forwarding.stop("SIGKILL");
    await eventually(() => expect(reading.output.stderr).toMatch(/made anew.*The forwarder has stopped/s));
    expect((await reading.stop()).code).toBe(0);
  });

  it.each([[["--events"]], [[]]])("with %j, blames the silent TLC, and none for the forwarder's gap", async (flags) => {
    const sandbox = await exchange({ defects: [{ tlc: "NLZH0024", name: "silent" }] });
    const { url } = await natsServer();
    const forwarding = sandbox.start(["stream", "forward", "--all", "--no-decode", "--to", url, ...flags]);
    await sandbox.connected();
    const { published } = sandbox.stats();
    await eventually(() => expect(sandbox.stats().published).toBeGreaterThan(published + 60));
    sandbox.inject({ name: "outage", forMs: 3000 });
    sandbox.inject("reset");
    await eventually(() => expect(forwarding.output.stderr).toContain("A gap of"));
    const from = new Date(Date.now() + 500).toISOString();
    await sleep(4000);
    await forwarding.stop("SIGKILL");
    const whole = await check(url, "--max-silence", "2s");
    expect(whole.findings).toEqual(["NLZH0024 silent"]);
    expect(whole.stderr).not.toContain("holds no events");
    const map = await run(["map", "show", "--input", url, "--tlc", "NLZH0023", "--from", from, "--json"]);
    expect(map.code, map.stderr).toBe(0);
  });

  it.each([[["--events"]], [[]]])("with %j, does not blame a TLC that the exchange refused us", async (flags) => {
    const sandbox = await exchange();
    const { url } = await natsServer();
    const forwarding = sandbox.start(["stream", "forward", "--all", "--no-decode", "--json", "--to", url, ...flags]);
    await eventually(() => expect(sandbox.stats().written).toBeGreaterThan(30));
    sandbox.inject({ name: "refuse", forMs: 60_000 });
    await eventually(() => expect(forwarding.output.stderr).toContain("A gap of"));
    await sleep(3500);
    const { json } = await forwarding.stop();
    expect((await check(url, "--max-silence", "2s")).findings).toEqual([]);
    // Subscribers get the records, and the events that they asked for, and nothing else.
    const { state } = await (await managerOf(url)).manager.streams.info("TLEX", { subjects_filter: "tlex.*.*" });
    expect(Object.values(state.subjects).reduce((sum, count) => sum + count)).toBe(json.acknowledged);
  });

  it("knows who is connected, and their maps, from a checkpoint when all that came before has expired", async () => {
    const { url } = await natsServer();
    const { connection, manager } = await managerOf(url);
    await manager.streams.add({ name: "TLEX", subjects: ["tlex.>"] });
    const { stdout } = await replay(CAPTURE, "--type", "mapem", "--no-decode", "--count", "1");
    const checkpoints = new Checkpoints(undefined);
    checkpoints.before([{ time: "2026-01-01T00:00:00Z", event: "connected", tlcs: ["NLZH0025"] }, parseLine(stdout)]);
    for (const event of checkpoints.at(Date.now()))
      await connection.request(`tlex._reader._events.${event.event}`, JSON.stringify(event));
    await connection.request("tlex.NLZH0025.SPATEM", "damaged");
    // The period starts after the checkpoint, and after the lead-in that is read whole.
    const [from, time] = [20_000, 21_000].map((ms) => new Date(Date.now() + ms).toISOString());
    const reading = start([
      "stream",
      "replay",
      url,
      "--follow",
      "--json",
      "--no-decode",
      "--count",
      "1",
      "--from",
      from,
    ]);
    const tick = setInterval(
      () => connection.publish("tlex._reader._events.tick", JSON.stringify({ time, event: "tick" })),
      200,
    );
    onTestFinished(() => clearInterval(tick));
    expect((await reading.done).lines).toMatchObject([{ type: "MAPEM", payload: JSON.parse(stdout).payload }]);
    expect((await replay(url)).stderr).toContain("Skipped message 4 of TLEX: it is not JSON");
  });
});
