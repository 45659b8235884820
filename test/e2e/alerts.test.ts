import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { slackBody, teamsBody } from "../../src/cli/alerts/cards.js";
import { Outbox } from "../../src/cli/alerts/outbox.js";
import { sleep } from "../../src/kit/timers.js";
import { closed, connected, spatem } from "../analysis/support.js";
import { eventually, jsonLines, run, scratch } from "../support/cli.js";
import { serve } from "../support/http.js";
import { exchange, fileWith } from "../support/sandbox.js";

const ALERT = {
  time: "2026-03-02T08:15:14.620Z",
  alert: "opened",
  tlc: "7919000a",
  name: null,
  rule: "silent",
  severity: "error",
  message: "No SPATEM for 10s",
};

/** A capture in which these TLCs fall silent together for half a minute. */
function outage(tlcs) {
  const round = (second) => tlcs.map((tlc) => spatem(second, { tlc }));
  const items = [connected(0, { tlcs }), ...round(0), ...round(30), closed(31, { tlcs })];
  return items.map((item) => `${JSON.stringify(item)}\n`).join("");
}

const alerts = (input, args, options) =>
  run(["stream", "alerts", "--input", "-", "--only", "silent", ...args], { input, ...options });

describe("stream alerts", () => {
  it("sends a hundred TLCs as one message, retries the webhook, and keeps its URL secret", async () => {
    const hook = await serve(() => ({ status: hook.requests.length === 1 ? 503 : 200, body: "" }));
    const file = fileWith(Buffer.from(`\ufeff${hook.url}/hooks/T0-secret?sig=hidden\r\n`, "utf16le"));
    const tlcs = Array.from({ length: 100 }, (_, index) => `7919${String(index).padStart(3, "0")}a`);
    const { code, lines, stderr } = await alerts(outage(tlcs), ["--json", "--verbose", "--webhook-file", file]);
    expect([code, lines.length, Object.keys(lines[0])]).toEqual([0, 200, Object.keys(ALERT)]);
    expect(
      hook.requests.map(({ target, body }) => [target, JSON.parse(body).alert, JSON.parse(body).tlcs.length]),
    ).toEqual(["opened", "opened", "closed"].map((alert) => ["/hooks/T0-secret?sig=hidden", alert, 100]));
    expect(stderr).toMatch(/HTTP 503.*works again/s);
    expect(stderr).not.toMatch(/secret|hidden/);
  });

  it("gives --exec the JSON on stdin, and nothing to its shell", async () => {
    const cwd = scratch();
    const names = fileWith("tlc,name\n7919000a,$(touch hacked)\n");
    const { stdout } = await alerts(outage(["7919000a"]), ["--names", names, "--exec", "cat >> got; echo done"], {
      cwd,
    });
    expect(stdout).toMatch(
      /^2026-03-02 08:59:40 {2}opened error +7919000a \$\(touch hacked\) {2}silent: No SPATEM for 10s\n.*closed.*\n$/,
    );
    expect(jsonLines(readFileSync(join(cwd, "got"), "utf8"))).toMatchObject([
      { alert: "opened", name: "$(touch hacked)" },
      { alert: "closed" },
    ]);
    expect(existsSync(join(cwd, "hacked"))).toBe(false);
  });

  it("refuses a URL as an argument, without repeating it", async () => {
    const refused = await alerts("", ["--webhook-file", "https://hooks.invalid/secret"]);
    expect([refused.code, refused.stderr.includes("hooks.invalid")]).toEqual([2, false]);
  });

  it("keeps watching, and still runs --exec, when --jq fails on a live alert", async () => {
    const sandbox = await exchange({ defects: [{ tlc: "NLZH0024", name: "controller-fault" }] });
    const flags = ["--all", "--only", "controller-fault", "--jq", ".rule + 1", "--exec", "cat"];
    const running = sandbox.start(["stream", "alerts", ...flags]);
    await eventually(() => expect(running.output.stderr).toMatch(/That alert is not printed.*"tlc":"NLZH0024"/s));
    const { code, stderr } = await running.stop();
    expect([code, stderr.includes("stopped watching")]).toEqual([1, false]);
  });

  it("opens a live silence, and serves it as a metric", async () => {
    const sandbox = await exchange({ defects: [{ tlc: "NLZH0024", name: "silent" }] });
    const running = sandbox.start([
      "stream",
      "alerts",
      "--all",
      "--only",
      "silent",
      "--max-silence",
      "2s",
      "--metrics",
      "0",
      "--json",
    ]);
    await eventually(() =>
      expect(running.output.lines).toContainEqual(expect.objectContaining({ alert: "opened", tlc: "NLZH0024" })),
    );
    const metrics = await (await fetch(/http:\S+/.exec(running.output.stderr)[0])).text();
    expect(metrics).toContain('tlex_finding{tlc="NLZH0024",rule="silent",severity="error"} 1');
    expect((await running.stop()).code).toBe(0);
  });
});

it("keeps a bounded queue while a destination is down, and counts what it dropped", async () => {
  const [warnings, got] = [[], []];
  let isUp = false;
  const send = async (items) => (isUp ? void got.push(...items) : { reason: "down", attempts: Infinity });
  const limits = { mostWaiting: 4, firstRetryMs: 1, graceMs: 30_000 };
  const outbox = new Outbox({ name: "It", mostPerMessage: 1, pauseMs: 0, send }, (text) => warnings.push(text), limits);
  for (let index = 0; index < 12; index++) outbox.add({ ...ALERT, tlc: String(index) });
  isUp = true;
  await outbox.close();
  expect(got.map(({ tlc }) => tlc)).toEqual(["0", "9", "10", "11"]);
  expect(warnings.at(-1)).toBe("It did not get 8 alerts.");
});

it.each([
  ["lets a slow delivery finish", true, undefined, []],
  ["does not repeat a slow delivery that fails", true, { reason: "down", attempts: 9 }, ["It did not get 1 alert."]],
  ["cuts a slow delivery short when it is not patient", false, undefined, ["It did not get 1 alert."]],
])("past its grace, closing %s", async (_, isPatient, failure, expected) => {
  const warnings = [];
  const send = async (_, signal) => {
    await sleep(20, signal);
    return signal.aborted ? { reason: "stopped", attempts: 1 } : failure;
  };
  const limits = { mostWaiting: 4, firstRetryMs: 1, graceMs: 1 };
  const outbox = new Outbox({ name: "It", mostPerMessage: 1, pauseMs: 0, send }, (text) => warnings.push(text), limits);
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  outbox.add(ALERT);
  await Promise.all([outbox.close({ isPatient }), vi.runAllTimersAsync()]);
  expect(warnings).toEqual(expected);
});

it("puts text from the stream in cards only where it is not read as markup", () => {
  const items = [{ ...ALERT, name: "<!channel> [a](http://b) {{DATE(x)}}" }];
  const slack = slackBody(items);
  expect(JSON.stringify(slack)).not.toContain("<");
  expect([slack.mrkdwn, ...slack.blocks.map(({ text }) => text.type)]).toEqual([false, "plain_text", "plain_text"]);
  const [{ contentType, content }] = teamsBody(items).attachments;
  expect([contentType, content.type]).toEqual(["application/vnd.microsoft.card.adaptive", "AdaptiveCard"]);
  expect(content.body[1]).toMatchObject({
    type: "RichTextBlock",
    inlines: [{ type: "TextRun", text: expect.stringContaining("[a](http://b) { {DATE(x)}}") }],
  });
});
