import { describe, expect, test } from "vitest";
import { capture, GREEN, group, mark, RED, session, spatems, srem, ssem } from "../analysis/support.js";
import { binPath, eventually } from "../support/cli.js";
import { runHere } from "../support/in-process.js";
import { inTerminal, Key, terminal } from "../support/terminal.js";

const DEMO = ["stream", "signals", "--demo", "--tlc", "NLZH0023"];

// The capture ends two seconds before the top of the hour.
const states = (time) => [
  time < 20
    ? group(1, RED, { minEndTime: mark(20) })
    : group(1, GREEN, { minEndTime: mark(32), likelyTime: mark(40), maxEndTime: mark(58) }),
  group(2, RED, { minEndTime: 36_001, likelyTime: mark(33), maxEndTime: 36_000 }),
  { ...group(3, RED), movementName: "\x1b[2J" },
];
const signals = spatems(0, 28, (time) => ({ state: { states: states(time) } }));
const crossing = (until = 28) => capture(session(until, signals, srem(25, { route: "40" }), ssem(25.3)));

describe("in a pipe", () => {
  test("it prints plain snapshots, right across the hour", async () => {
    const { code, stdout } = await runHere(["stream", "signals", "--interval", "10s", "--input", crossing()]);
    const snapshots = stdout.trimEnd().split("\n\n");
    expect([code, snapshots.length]).toEqual([0, 3]);
    expect(stdout).not.toContain("\x1b");
    expect(snapshots[2]).toMatch(/^01 +● green +3\.9s +12s +30s .*━▇+│━+╌+◆/m);
    expect(snapshots[2]).toMatch(/^02 +● red +\? +4\.9s +>1h/m);
    expect(snapshots[2]).toMatch(/^\\u001b\[2J +● red +no timing/m);
    expect(snapshots[2]).toMatch(/traffic dependent/);
    expect(snapshots[2]).toMatch(/public transport 40 +approach 2 .*✓ granted in 300ms/);
  });

  test("timing is stale after the limit for silence, and is not counted down then", async () => {
    const args = ["stream", "signals", "--interval", "1h", "--input", crossing(36)];
    const [patient, strict] = await Promise.all([runHere(args), runHere([...args, "--max-silence", "5s"])]);
    expect(patient.stdout).toMatch(/^01 +● green +past +3\.9s +22s/m);
    expect(strict.stdout).toMatch(/STALE 8s[\s\S]*^01 +○ green +stale/m);
  });

  test("it tells the stage of a red, the reason for a wait, and a time that cannot be true", async () => {
    const bridge = { regional: [{ regionId: 3, regExtValue: { stateChangeReason: "bridgeOpen" } }] };
    const staged = [
      group(1, RED, { minEndTime: 36_001, confidence: 1 }),
      group(2, RED, { minEndTime: 36_001, confidence: 6 }, bridge),
      group(3, RED, { minEndTime: mark(105), maxEndTime: mark(0), confidence: 9 }),
      group(4, "protected-clearance", { minEndTime: mark(1600), confidence: 15 }),
    ];
    const args = ["stream", "signals", "--interval", "1h", "--input"];
    const input = capture(session(5, spatems(0, 5, { state: { states: staged } })));
    const [{ stdout }, { lines }] = await Promise.all([runHere([...args, input]), runHere([...args, input, "--json"])]);
    expect(stdout).toMatch(/^01 +● red +1 +nobody waiting/m);
    expect(stdout).toMatch(/^02 +● red +no timing +6 +others first +5s +bridge open/m);
    expect(stdout).toMatch(/^03 +● red +100s +\? +past +9 +next in turn/m);
    expect(stdout).toMatch(/^04 +● amber +26m! .* implausible time/m);
    expect(lines[0].intersections[0].groups).toMatchObject([
      { stage: "noDemand", reason: null, waitingMs: null },
      { stage: "othersFirst", reason: "bridgeOpen", waitingMs: 5090 },
      { stage: "next", implausible: false },
      { stage: null, implausible: true },
    ]);
  });

  test.each([
    ["a probability", [3, 7]],
    ["always the same", [1, 1]],
  ])("a confidence that is %s is not read as a stage", async (_, values) => {
    const states = values.map((confidence, index) => group(index + 1, RED, { minEndTime: mark(9), confidence }));
    const input = capture(session(2, spatems(0, 2, { state: { states } })));
    expect((await runHere(["stream", "signals", "--input", input])).stdout).not.toMatch(/STAGE|demand|nobody/);
  });

  test("--json gives one snapshot a line", async () => {
    const { lines } = await runHere(["stream", "signals", "--json", "--input", crossing()]);
    expect(lines).toHaveLength(6);
    expect(lines[5].intersections[0].groups.slice(0, 2)).toMatchObject([
      { name: "01", colour: "green", stale: false, earliestMs: 3910, likelyMs: 11_910, latestMs: 29_910 },
      { name: "02", colour: "red", earliestMs: null, likelyMs: 4910 },
    ]);
    expect(lines[5].requests).toMatchObject([{ route: "40", answer: "granted", answerMs: 300 }]);
  });

  test("several TLCs are refused", async () => {
    expect(await runHere([...DEMO, "--tlc", "NLZH0024"])).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/one TLC/),
    });
  });
});

describe("on a terminal", () => {
  test("it fits 80×24, follows a resize, and never clears the screen", async () => {
    const screen = terminal(DEMO, { env: { NO_COLOR: "1" } });
    await screen.sees(/NLZH0023.*● live[\s\S]*\n 02 +● \w+[\s\S]*Controller[\s\S]*Priority requests[\s\S]*q quit/);
    screen.resize(130, 40);
    await screen.sees(/LATEST {2}CONF/);
    screen.resize(60, 14);
    await screen.sees(/rows 1 to \d+ of 14/);
    screen.type(Key.down);
    await screen.sees(/rows 2 to/);
    expect(screen.raw()).not.toMatch(/\[2J|\[[\d;]*[1-9]m/);
  });

  test.each([
    ["q", (screen) => screen.type("q")],
    ["Ctrl-C", (screen) => screen.type(Key.ctrlC)],
    ["SIGTERM", (screen) => screen.pty.kill("SIGTERM")],
  ])("%s gives the terminal back", async (_, end) => {
    const screen = terminal(DEMO);
    await screen.sees(/EARLIEST/);
    expect(screen.emulator.buffer.active.type).toBe("alternate");
    end(screen);
    expect(await screen.exited).toBe(0);
    expect(screen.emulator.buffer.active.type).toBe("normal");
    expect(screen.emulator.modes.wraparoundMode).toBe(true);
    expect(screen.raw().lastIndexOf("[?25h")).toBeGreaterThan(screen.raw().lastIndexOf("[?25l"));
  });

  test("Ctrl-Z gives it back until fg", async () => {
    const shell = inTerminal("bash", ["--norc", "-i"], { env: { HISTFILE: "/dev/null" } });
    shell.type(`"${process.execPath}" "${binPath()}" ${DEMO.join(" ")}${Key.enter}`);
    await shell.sees(/EARLIEST/);
    shell.type("\x1a");
    await shell.sees(/Stopped/);
    shell.type(`fg${Key.enter}`);
    await shell.sees(/EARLIEST/);
    shell.type("q");
    await eventually(() => expect(shell.emulator.buffer.active.type).toBe("normal"));
  });

  test.each(["signals", "top"])("in %s, keys pause a capture, step it and change its speed", async (command) => {
    const screen = terminal(["stream", command, "--speed", "0.001", "--input", crossing()]);
    await screen.sees(/▶ 0.001× {2}2026-03-02 08:59:30[\s\S]*space pause/);
    screen.type(" ");
    await screen.sees(/paused 0.001×[\s\S]*space play/);
    screen.type("...");
    await screen.sees(/08:59:33/);
    screen.type("nn");
    await screen.sees(/08:59:3[45]/);
    screen.type(">>>>>>>>><");
    await screen.sees(/paused 30×/);
    screen.type(" ");
    expect(await screen.exited).toBe(0);
  });

  test("a capture that ends leaves its last picture behind", async () => {
    const screen = terminal(["stream", "signals", "--speed", "50", "--input", crossing()]);
    expect(await screen.exited).toBe(0);
    expect(screen.emulator.buffer.active.type).toBe("normal");
    expect(screen.screen()).toMatch(/ended {2}2026-03-02 08:59:58[\s\S]*01 +● green/);
  });
});
