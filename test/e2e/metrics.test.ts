import { expect, it } from "vitest";
import { eventually, scratch } from "../support/cli.js";
import { exchange } from "../support/sandbox.js";
import { SPATEM } from "../support/wire.js";

it("serves the metrics of a run on loopback", async () => {
  const sandbox = await exchange({ simulate: false });
  const recording = sandbox.start(["stream", "record", "--all", "--out", scratch(), "--metrics", "0"]);
  await sandbox.connected();
  const [url] = await eventually(() => /http:\/\/127.0.0.1:\d+\/metrics/.exec(recording.output.stderr).slice());
  const shows = (...lines) =>
    eventually(async () =>
      expect((await (await fetch(url)).text()).split("\n")).toEqual(expect.arrayContaining(lines)),
    );
  sandbox.publish("NLZH0023", 1, SPATEM, Date.now() - 3000);
  sandbox.publish("NLZH0023", 1, SPATEM.subarray(0, 10), Date.now() - 60_000);
  await shows(
    'tlex_messages_total{tlc="NLZH0023",type="SPATEM"} 2',
    'tlex_payload_bytes_total{tlc="NLZH0023",type="SPATEM"} 37',
    'tlex_decode_errors_total{tlc="NLZH0023",type="SPATEM"} 1',
    expect.stringMatching(/^tlex_last_seen_timestamp_seconds{tlc="NLZH0023",type="SPATEM"} \d{10}/),
    'tlex_latency_seconds_bucket{le="2.5"} 0',
    "tlex_latency_seconds_count 2",
    'tlex_connected{tlc="NLZH0025"} 1',
    "tlex_buffer_limit_bytes 67108864",
  );
  sandbox.inject("reconnect");
  await shows("tlex_gaps_total 1");
  const { code, stderr } = await recording.stop("SIGHUP");
  expect(code).toBe(0);
  expect(stderr).toMatch(
    /A gap of .* for NLZH0023, NLZH0024, NLZH0025: the service asked to reconnect.\nRecorded 2 messages/,
  );
});
