import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { eventually, jsonLines, scratch } from "../support/cli.js";
import { blocks, INTEROP_EXAMPLES, runExample } from "../support/examples.js";
import { exchange, fileWith } from "../support/sandbox.js";
import { kafkaBroker, natsServer } from "./servers.js";

const bounded = (line) => line.replace(/stream (tail|forward) (?!--input)/, "$&--count 12 ");

const using = (name) => INTEROP_EXAMPLES.filter((line) => line.includes(name));

describe("the examples that need other programs", () => {
  it.each(using("wireshark"))(
    "show decoded messages, each with its TLC, through Wireshark's pipe reader: %s",
    async (line) => {
      const folder = scratch();
      const fields = "-T fields -e frame.comment -e _ws.col.Protocol -e dsrc.movementName";
      writeFileSync(join(folder, "wireshark"), `#!/bin/sh\nshift\nexec tshark -n ${fields} "$@"\n`, { mode: 0o755 });
      const { code, stdout, stderr } = await runExample(bounded(line), { PATH: `${folder}:${process.env.PATH}` });
      expect(code, stderr).toBe(0);
      expect(stdout).toMatch(/^NLZH0023\tSPATEM\t02,03,05/m);
    },
  );

  it.each(using("nats:").filter((line) => !line.includes("--to")))("read from NATS: %s", async (line) => {
    const { url } = await natsServer();
    const forwarding = (await exchange()).start(["stream", "forward", "--all", "--events", "--to", url]);
    await eventually(() => expect(forwarding.output.stderr).toContain("TLEX was made"));
    const filled = line.replace("nats://127.0.0.1:4222", url).replace("--follow", "$& --duration 2s");
    await eventually(async () => expect([0, 6]).toContain((await runExample(filled)).code));
  });

  it.each(using("--to nats:"))("forward to NATS: %s", async (line) => {
    const { url } = await natsServer();
    const { code, stderr } = await runExample(bounded(line).replace("nats://127.0.0.1:4222", url));
    expect([code, stderr]).toEqual([0, expect.stringMatching(/Forwarded \d\d messages/)]);
  });

  it.each(using("kcat"))("reach Kafka, keyed by TLC: %s", async (line) => {
    const broker = await kafkaBroker();
    const { code, stderr } = await runExample(bounded(line).replace("127.0.0.1:9092", broker));
    expect(code, stderr).toBe(0);
    const stored = jsonLines(
      spawnSync("kcat", ["-C", "-b", broker, "-t", "tlex", "-e", "-J"], { encoding: "utf8" }).stdout,
    );
    expect(stored).toHaveLength(12);
    for (const { key, payload } of stored)
      expect(JSON.parse(payload)).toMatchObject({ tlc: key, message: expect.any(Object) });
  });
});

describe("promtool", () => {
  const promtool = (args, input) => spawnSync("promtool", args, { input, encoding: "utf8" });
  const [rules] = blocks("docs/reference/unattended.md", "yaml");

  it("accepts the metrics, and the documented rules, which use only those metrics", async () => {
    const tail = (await exchange()).start(["stream", "tail", "--all", "--metrics", "127.0.0.1:0"]);
    await eventually(() => expect(tail.output.stdout).toContain("SPATEM"));
    const metrics = await (await fetch(/http:\S+\/metrics/.exec(tail.output.stderr)[0])).text();
    expect(promtool(["check", "metrics"], metrics)).toMatchObject({ status: 0, stderr: "" });
    expect(promtool(["check", "rules", fileWith(rules)]).stdout).toContain("SUCCESS");
    for (const [name] of rules.matchAll(/tlex_\w+/g)) expect(metrics).toContain(`\n${name}`);
  });

  const series = (name, labels, values) => ({ series: `tlex_${name}{instance="a",${labels}}`, values });
  const lastSeen = (tlc, values) => series("last_seen_timestamp_seconds", `tlc="${tlc}",type="SPATEM"`, values);
  const connected = (tlc, is = 1) => series("connected", `tlc="${tlc}"`, `${is}+0x10`);
  const buffer = (bytes) => [series("buffer_bytes", "", `${bytes}+0x10`), series("buffer_limit_bytes", "", "100+0x10")];

  /** `firing` has the labels of each alert after ten minutes. Alerts that it leaves out must not fire. */
  function expectAlerts(input_series, firing) {
    const alert_rule_test = [...rules.matchAll(/alert: (\w+)/g)].map(([, alertname]) => ({
      eval_time: "10m",
      alertname,
      exp_alerts: (firing[alertname] ?? []).map((labels) => ({ exp_labels: { instance: "a", ...labels } })),
    }));
    const tests = [{ interval: "1m", input_series, alert_rule_test }];
    const file = fileWith(JSON.stringify({ rule_files: [fileWith(rules)], tests }));
    const { status, stdout, stderr } = promtool(["test", "rules", file]);
    expect(status, stdout + stderr).toBe(0);
  }

  it("raises the silence alert for a TLC that is quiet, and not for one that we lost", () => {
    const seen = [lastSeen("quiet", "1+0x10"), lastSeen("lost", "1+0x10"), lastSeen("well", "0+60x10")];
    expectAlerts([...seen, connected("quiet"), connected("lost", 0), connected("well"), ...buffer(0)], {
      TlcSilent: [{ tlc: "quiet", type: "SPATEM" }],
      TlexDisconnected: [{}],
    });
  });

  it("blames the buffer, and no TLC, while tlex has stopped reading", () => {
    expectAlerts([lastSeen("unread", "1+0x10"), connected("unread"), ...buffer(100)], { TlexBufferFilling: [{}] });
  });

  it("raises the alerts for undecodable and late messages", () => {
    const errors = series("decode_errors_total", 'tlc="odd",type="CAM"', "0+5x10");
    const buckets = Object.entries({ 1: 0, 2.5: 60, "+Inf": 60 }).map(([le, step]) =>
      series("latency_seconds_bucket", `le="${le}"`, `0+${step}x10`),
    );
    expectAlerts([errors, ...buckets], { TlcUndecodable: [{ tlc: "odd", type: "CAM" }], TlexLatencyHigh: [{}] });
  });

  it("raises the silence alert on the real metrics of a TLC that is dead from the start", async () => {
    const sandbox = await exchange({ simulate: false });
    const tail = sandbox.start(["stream", "tail", "--tlc", "NLZH0023", "--metrics", "0"]);
    const [, since] = await eventually(async () => {
      const metrics = await (await fetch(/http:\S+\/metrics/.exec(tail.output.stderr)[0])).text();
      return /last_seen_timestamp_seconds\{tlc="NLZH0023",type="SPATEM"\} (.*)/.exec(metrics).slice();
    });
    // promtool's clock starts at zero, which stands for now.
    const seen = lastSeen("NLZH0023", `${(since - Date.now() / 1000).toFixed(3)}+0x10`);
    expectAlerts([seen, connected("NLZH0023"), ...buffer(0)], { TlcSilent: [{ tlc: "NLZH0023", type: "SPATEM" }] });
  });
});
