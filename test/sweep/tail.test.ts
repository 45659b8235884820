import { createServer } from "node:tls";
import { describe, expect, it } from "vitest";
import { lazyKeyPair } from "../../src/sandbox/certificate.js";
import { eventually, run, shell, start } from "../support/cli.js";
import { exchange, fileWith } from "../support/sandbox.js";
import { scripted } from "../support/scripted.js";
import { terminal } from "../support/terminal.js";
import { frame, hex, monitorFrame, SPATEM, time } from "../support/wire.js";

const TAIL = ["stream", "tail", "--tlc", "NLZH0023"];
const sending =
  (...frames) =>
  (peer) =>
    peer.socket.write(Buffer.concat(frames));

describe("against bytes from the specification", () => {
  it("answers a timestamps request, keeps alive, and warns of a clock near the limit", async () => {
    const t0 = Date.now() - 2500;
    const { env, peers } = await scripted(
      (peer) => {
        peer.socket.write(frame(hex("06"), time(t0)));
        peer.socket.on("data", () => peer.socket.write(frame(hex("00"))));
      },
      { details: { keepAliveTimeout: "PT3S" } },
    );
    const tail = start(TAIL, { env });
    await eventually(() => expect(peers[0].of(0x00).length).toBeGreaterThanOrEqual(2));
    const [response] = peers[0].of(0x07);
    const [echoed, t1, t2] = [1, 9, 17].map((offset) => Number(response.readBigUInt64BE(offset)));
    expect(echoed).toBe(t0);
    expect(t1).toBeGreaterThan(t0);
    expect(t2).toBeGreaterThanOrEqual(t1);
    expect((await tail.stop()).stderr).toMatch(
      /clock is about .* ahead of the service's, which ends sessions beyond 3s/,
    );
  });

  it.each([
    ["a bad prefix", hex("aabc0001 00"), /frame begins with 0xaabc/],
    ["an empty frame", hex("aabb0000"), /empty frame/],
    ["a Bye", frame(hex("02"), "maintenance\x1b[2J"), /said Bye: maintenance\\u001b\[2J/],
    ["silence", hex(""), /silent for 3s/],
  ])("ends on %s with the reason, after what came before", async (_, bytes, reason) => {
    const { env } = await scripted(sending(monitorFrame("NLZH0023", SPATEM), bytes), {
      details: { keepAliveTimeout: "PT3S" },
    });
    const { code, lines, stderr } = await run([...TAIL, "--json", "--no-reconnect"], { env });
    expect([code, lines.length]).toEqual([5, 1]);
    expect(JSON.parse(stderr.trim().split("\n").at(-1)).error.code).toBe("gave_up");
    expect(stderr).toMatch(reason);
  });

  it("uses TLS 1.2 with the specified cipher, and only with a certificate that it trusts", async () => {
    const { key, cert } = await lazyKeyPair()();
    const options = { server: createServer({ key, cert }), event: "secureConnection" };
    const agreed = [];
    const { env } = await scripted((peer) => {
      agreed.push(peer.socket.getProtocol(), peer.socket.getCipher().standardName);
      peer.socket.write(monitorFrame("NLZH0023", SPATEM));
    }, options);
    const args = [...TAIL, "--security", "tls", "--count", "1"];
    expect(await run(args, { env })).toMatchObject({
      code: 5,
      stderr: expect.stringMatching(/not trusted\n.*--ca-file/),
    });
    expect(agreed).toEqual([]);
    expect((await run([...args, "--ca-file", fileWith(cert)], { env })).code).toBe(0);
    expect(agreed).toEqual(["TLSv1.2", "TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256"]);
  });

  it.each([["--duration"], ["--idle-timeout"]])("ends with 0 on %s", async (flag) => {
    const { env } = await scripted(sending(monitorFrame("NLZH0023", SPATEM)));
    const { code, lines } = await run([...TAIL, "--json", flag, "300ms"], { env });
    expect([code, lines.length]).toEqual([0, 1]);
  });

  it("exits at once on a second Ctrl-C, even when its reader has stalled", async () => {
    const { env, peers } = await scripted(sending(...Array(5000).fill(monitorFrame("NLZH0023", SPATEM))));
    const tail = start([...TAIL, "--json"], { env });
    await eventually(() => expect(tail.output.stdout).not.toBe(""));
    tail.child.stdout.pause();
    peers[0].socket.write(Buffer.concat(Array(5000).fill(monitorFrame("NLZH0023", SPATEM))));
    tail.child.kill("SIGINT");
    await peers[0].closed;
    await eventually(() => {
      tail.child.kill("SIGINT");
      expect(tail.child.exitCode).toBe(130);
    });
  });

  it("filters by type, and writes each form of a record", async () => {
    const { env } = await scripted(sending(monitorFrame("NLZH0023", hex("cafe")), monitorFrame("=1+1", SPATEM)));
    const tail = (...flags) => run([...TAIL, "--type", "SPaT", "--count", "1", ...flags], { env });
    const payload = SPATEM.toString("hex");
    expect((await tail("--json", "--raw")).json).toMatchObject({ payload, message: expect.any(Object) });
    const { lines } = await tail("--json", "--no-decode", "--events");
    expect(lines).toMatchObject([{ event: "connected", tlcs: ["NLZH0023"] }, { payload }]);
    expect(lines[1]).not.toHaveProperty("message");
    expect((await tail("--jq", ".message.header.stationId")).stdout).toBe("23\n");
    expect((await tail("--format", "csv", "--no-decode")).stdout).toMatch(
      /^time,tlc,type,.*\n20.*Z,'=1\+1,SPATEM,1,27,1000,/,
    );
    expect((await tail()).stdout).toMatch(
      /^TIME +TLC +TYPE +LATENCY +SIZE +SUMMARY\n.* SPATEM .* 27 +02 green 12s\+\n$/,
    );
  });

  it("a program that stood still says so, and its gap takes in that time", async () => {
    const { env, peers } = await scripted((peer) => peer.socket.write(frame(hex("00"))));
    const tail = start(["stream", "tail", "--tlc", "NLZH0023", "--json", "--events", "--no-reconnect"], { env });
    await eventually(() => expect(tail.output.lines).toMatchObject([{ event: "connected" }]));
    tail.child.kill("SIGSTOP");
    await new Promise((resolve) => setTimeout(resolve, 1000));
    const cutAt = Date.now();
    peers[0].socket.end(frame(hex("02"), "no keep-alive"));
    await new Promise((resolve) => setTimeout(resolve, 2500));
    const { lines, stderr } = await tail.stop("SIGCONT");
    expect(lines.map(({ event }) => event)).toEqual(["connected", "behind", "disconnected", "gap"]);
    expect(lines[1].stalledMs).toBeGreaterThan(2000);
    expect(lines[3].from).toBeLessThanOrEqual(cutAt);
    expect(stderr).toContain("This program stood still for");
  });
});

describe("against the sandbox", () => {
  it("connects to a session that was piped in, also with no credentials of its own", async () => {
    const { env } = await exchange();
    const tail = "env -u TLEX_TOKEN tlex stream tail --session - --type spatem --count 2 --json";
    const { code, lines, stderr } = await shell(`tlex sessions create --tlc NLZH0024 --json | ${tail}`, { env });
    expect([code, lines.map(({ tlc }) => tlc)]).toEqual([0, ["NLZH0024", "NLZH0024"]]);
    expect(stderr).toMatch(/listener expires in \ds[\s\S]*tlex stream tail --session -/);
  });

  it("names the session that holds the TLC, and ends it only on a confirmed --takeover", async () => {
    const sandbox = await exchange({ limits: { listenerExpiryMs: 60_000, releaseDelayMs: 300 } });
    const { token } = await sandbox.client.sessions.create({ domain: "test", tlcs: ["NLZH0023"] });
    const refused = await sandbox.run(TAIL);
    expect(refused.code).toBe(1);
    expect(refused.stderr).toContain(`session ${token} of your account holds NLZH0023`);
    expect(refused.stderr).toContain(`tlex sessions delete ${token}`);
    expect((await sandbox.run([...TAIL, "--takeover"])).code).toBe(2);
    expect(await sandbox.client.sessions.list()).toHaveLength(1);
    expect((await sandbox.run([...TAIL, "--takeover", "--yes", "--count", "1"])).code).toBe(0);
  });

  it("suggests a TLC for an unknown one, and sends it as typed when the registry is closed", async () => {
    const sandbox = await exchange({ simulate: false });
    expect(await sandbox.run(["stream", "tail", "--tlc", "NLZH023"])).toMatchObject({
      code: 4,
      stderr: expect.stringContaining("Did you mean NLZH0023?"),
    });
    const env = sandbox.envAs("TLC_SYSTEM");
    const args = [...TAIL, "--as", "tlc", "--duration", "10ms"];
    expect(await run(args, { env })).toMatchObject({ code: 2, stderr: expect.stringContaining("--domain") });
    expect((await run([...args, "--domain", "test"], { env })).code).toBe(0);
  });

  it("goes on with one gap after it was suspended for longer than its session lasts", async () => {
    const sandbox = await exchange({ limits: { keepAliveTimeoutMs: 3000 } });
    const tail = sandbox.start([...TAIL, "--json", "--events"]);
    await sandbox.connected();
    tail.child.kill("SIGSTOP");
    await sandbox.connected(0);
    tail.child.kill("SIGCONT");
    await sandbox.connected();
    await eventually(() => expect(tail.output.stdout).toMatch(/"gap"[\s\S]*SPATEM/));
    const { code, lines } = await tail.stop();
    expect([code, lines.filter(({ event }) => event === "gap").length]).toEqual([0, 1]);
  });

  it("works over https and TLS together", async () => {
    const sandbox = await exchange({ tls: true });
    const { code, stdout } = await sandbox.run([...TAIL, "--count", "2", "--ca-file", await sandbox.caFile()]);
    expect(code).toBe(0);
    expect(stdout).toMatch(/MAPEM +resent .* lanes, 14 signal groups, revision \d+\n.* SPATEM/);
  });

  it("keeps its session while the terminal is stopped with Ctrl-S", async () => {
    const sandbox = await exchange({ tlcs: 20, limits: { keepAliveTimeoutMs: 3000 } });
    const screen = terminal(["stream", "tail", "--all"], { env: sandbox.env });
    await screen.sees(/SPATEM/);
    screen.type("\x13");
    const { published } = sandbox.stats();
    await eventually(() => expect(sandbox.stats().published).toBeGreaterThan(published + 1200));
    expect(sandbox.stats()).toMatchObject({ connected: 1, sessions: 1 });
  });
});
