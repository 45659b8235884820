import { Chalk } from "chalk";
import { expect, onTestFinished, test } from "vitest";
import { Analysis } from "../../src/analysis/analysis.js";
import { Feed } from "../../src/cli/screens/feed.js";
import { startSandbox } from "../../src/sandbox/sandbox.js";
import { capture, session, simulated, spatems } from "../analysis/support.js";
import { eventually, start } from "../support/cli.js";
import { runHere } from "../support/in-process.js";
import { Key, terminal } from "../support/terminal.js";

const defects = [
  { tlc: "NLZH0024", name: "no-prediction" },
  { tlc: "NLZH0025", name: "controller-fault" },
];

async function liveTop(tlcs, ...args) {
  const sandbox = await startSandbox({ tlcs, defects });
  onTestFinished(() => sandbox.close());
  const env = { TLEX_URL: sandbox.url, TLEX_TOKEN: sandbox.token };
  return { sandbox, screen: terminal(["stream", "top", "--all", "--skip", "latency", ...args], { env }) };
}

test("in a pipe it lists every TLC plainly, worst first", async () => {
  const input = capture(simulated({ tlcs: ["NLZH0023", "NLZH0024", "NLZH0025"], seconds: 12, defects }));
  const { code, stdout } = await runHere(["stream", "top", "--input", input]);
  const snapshots = stdout.trimEnd().split("\n\n");
  expect([code, snapshots.length]).toEqual([0, 3]);
  expect(stdout).not.toContain("\x1b");
  expect(snapshots[2].split("\n").slice(3)).toEqual([
    expect.stringMatching(/✗ NLZH0025 +VRI 25 +1\d\.\d +[▁-▇]{12} +now +\d+ms +\d+ms +controller-fault$/),
    expect.stringMatching(/! NLZH0024 .* no-prediction$/),
    expect.stringMatching(/✓ NLZH0023 .*ms$/),
  ]);
  expect((await runHere(["stream", "top", "--quiet", "--input", input])).stdout).toBe("NLZH0025\nNLZH0024\nNLZH0023\n");
});

test("a finding leaves the list five minutes after it ended", async () => {
  const input = capture(session(400, spatems(0, 5), spatems(30, 400)));
  const { lines } = await runHere(["stream", "top", "--json", "--interval", "3m", "--input", input]);
  expect(lines.map(({ tlcs }) => tlcs[0].status)).toEqual(["error", "ok", "ok"]);
});

test("live JSON snapshots come at the interval, until the reader goes", async () => {
  const top = start(["stream", "top", "--demo", "--all", "--json", "--interval", "100ms"]);
  await eventually(() => expect(top.output.lines.at(-1).tlcs[2].latencyMs.median).toBeGreaterThan(0));
  top.child.stdout.destroy();
  expect(await top.done).toMatchObject({ code: 0, stderr: "" });
});

test("keys scroll, sort, filter and open a TLC's signals", async () => {
  const { screen } = await liveTop(30);
  await screen.sees(/› ✗ NLZH0025.*\n +! NLZH0024[\s\S]*✗ controller-fault {2}Reports failure mode/);
  screen.type("G");
  await screen.sees(/rows 14 to 30[\s\S]*› ✓ NLZH0023/);
  screen.type("s");
  await screen.sees(/TLC▾.*\n › ✓ 7919000a/);
  screen.type("r");
  await screen.sees(/TLC▴.*\n › ✗ NLZH0025/);
  screen.type("/no-predq");
  await screen.sees(/No TLC matches/);
  screen.type(`\x7f${Key.enter}`);
  await screen.sees(/1 matching "no-pred"/);
  screen.type(Key.enter);
  await screen.sees(/^ NLZH0024[\s\S]*no timing/);
  screen.type(Key.escape);
  await screen.sees(/› ! NLZH0024/);
  screen.type("q");
  expect(await screen.exited).toBe(0);
});

test("a gap shows on the screen, and is still there to read afterwards", async () => {
  const { sandbox, screen } = await liveTop(3);
  await screen.sees(/✓ NLZH0023/);
  sandbox.inject("reset");
  await screen.sees(/NLZH0023[\s\S]*warning: A gap of/);
  screen.type("q");
  await screen.exited;
  expect(screen.screen()).toMatch(/warning: A gap of/);
});

test("giving up restores the terminal before the error", async () => {
  const { sandbox, screen } = await liveTop(3, "--no-reconnect");
  await screen.sees(/✓ NLZH0023/);
  sandbox.inject("reset");
  expect(await screen.exited).toBe(5);
  expect(screen.emulator.buffer.active.type).toBe("normal");
  expect(screen.screen()).toMatch(/error: Lost the connection/);
});

test("a screen that lags behind a live stream says so, and takes its backlog for no silence", async () => {
  const analysis = new Analysis();
  let seen = {};
  async function* backlog() {
    yield session(5, spatems(0, 5)).slice(0, -1);
    const { now } = feed;
    seen = {
      findings: analysis.findings(analysis.tlcs.get("A"), now),
      status: feed.status(new Chalk({ level: 0 }), now),
    };
  }
  const feed = new Feed({ live: true, tlcs: ["A"], [Symbol.asyncIterator]: backlog }, analysis, undefined);
  await feed.run();
  expect(seen).toEqual({ findings: [], status: expect.stringContaining("behind") });
});

test("a window too small for anything does no harm", async () => {
  const { screen } = await liveTop(3);
  await screen.sees(/✗ NLZH0025.*\n +! NLZH0024.*\n +✓ NLZH0023/);
  screen.resize(12, 3);
  screen.type(`${Key.down}${Key.enter}`);
  await screen.sees(/^ [^3]*●/);
  screen.resize(80, 24);
  await screen.sees(/^ NLZH0024[\s\S]*Priority requests/);
});
