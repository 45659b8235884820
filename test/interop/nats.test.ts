import { jetstream, jetstreamManager } from "@nats-io/jetstream";
import { connect, nkeys } from "@nats-io/transport-node";
import { generate } from "selfsigned";
import { describe, expect, it, onTestFinished } from "vitest";
import { lazyKeyPair } from "../../src/sandbox/certificate.js";
import { eventually, ROOT, run, scratch } from "../support/cli.js";
import { exchange, fileWith } from "../support/sandbox.js";
import { SPATEM } from "../support/wire.js";
import { natsServer } from "./servers.js";

const CAPTURE = `${ROOT}/test/fixtures/capture-v1.ndjson.gz`;

async function stored(url, stream = "TLEX") {
  const connection = await connect({ servers: url });
  onTestFinished(() => connection.close());
  const { state } = await (await jetstreamManager(connection)).streams.info(stream);
  const consumer = await jetstream(connection).consumers.get(stream);
  const messages = [];
  if (state.messages === 0) return messages;
  for await (const message of await consumer.consume()) {
    if (messages.push({ subject: message.subject, ...message.json() }) === state.messages) break;
  }
  return messages;
}

async function managerOf(url) {
  const connection = await connect({ servers: url });
  onTestFinished(() => connection.close());
  return jetstreamManager(connection);
}

/** A live `forward`, and the means to have its TLC send a payload. */
async function forwardingTo(url, flags = []) {
  const sandbox = await exchange({ simulate: false });
  const forwarding = sandbox.start(["stream", "forward", "--all", "--to", url, ...flags]);
  const said = (text) => eventually(() => expect(forwarding.output.stderr).toContain(text));
  return { ...forwarding, sandbox, said, send: (payload = SPATEM) => sandbox.publish("NLZH0023", 1, payload) };
}

const forward = (url, flags = [], env = {}) =>
  run(["stream", "forward", "--input", CAPTURE, "--to", url, "--json", ...flags], { env });

describe("stream forward, against nats-server", () => {
  it.each(["SIGTERM", "SIGKILL"])(
    "loses and repeats nothing when the server restarts mid-stream after %s",
    async (signal) => {
      const sandbox = await exchange({ simulate: false });
      const nats = await natsServer();
      const forwarding = sandbox.start(["stream", "forward", "--all", "--to", nats.url, "--json"]);
      await sandbox.connected();
      let sent = 0;
      const feed = setInterval(() => sandbox.publish("NLZH0023", 1, Buffer.from(String(sent++).padStart(5, "0"))), 1);
      onTestFinished(() => clearInterval(feed));
      await eventually(async () => expect((await stored(nats.url)).length).toBeGreaterThan(100));
      await nats.server.stop(signal);
      await eventually(() => expect(forwarding.output.stderr).toContain("does not acknowledge"));
      await nats.launch();
      await eventually(() => expect(forwarding.output.stderr).toContain("acknowledges again"));
      clearInterval(feed);
      await eventually(() => expect(sandbox.stats().written).toBe(sent));
      const { code, json } = await forwarding.stop();
      expect([code, json.records, json.acknowledged]).toEqual([0, sent, sent]);
      const numbers = (await stored(nats.url)).map(({ payload }) => Number(Buffer.from(payload, "hex")));
      expect(numbers).toEqual(Array.from({ length: sent }, (_, number) => number));
    },
  );

  it("ends at its limit though the server is away, and says what did not arrive", async () => {
    const sandbox = await exchange({ simulate: false });
    const nats = await natsServer();
    const forwarding = sandbox.start(["stream", "forward", "--all", "--to", nats.url, "--count", "1"]);
    await sandbox.connected();
    await nats.server.stop("SIGKILL");
    sandbox.publish("NLZH0023", 1, Buffer.from("lost"));
    expect(await forwarding.done).toMatchObject({ code: 5, stderr: expect.stringContaining("1 record did not reach") });
  });

  it("names the subject that no stream takes: at once at the start, and later without stopping the rest", async () => {
    const { url } = await natsServer();
    await (await managerOf(url)).streams.add({ name: "SPAT", subjects: ["tlex.*.SPATEM"] });
    expect(await forward(url)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("no stream takes the subject tlex.NLZH0025.MAPEM"),
    });
    const count = async () => (await stored(url, "SPAT")).filter(({ tlc }) => tlc === "NLZH0023").length;
    const { sandbox, send, said, stop } = await forwardingTo(url);
    await sandbox.connected();
    send();
    await eventually(async () => expect(await count()).toBe(1));
    send(Buffer.from("odd"));
    await said("no stream takes the subject tlex.NLZH0023.UNKNOWN");
    send();
    await eventually(async () => expect(await count()).toBe(2));
    expect(await stop()).toMatchObject({ code: 1, stderr: expect.stringContaining("1 record did not reach NATS") });
  });

  it("waits for the server with --keep-going, and makes TLEX again, within the store's limit, after a wipe", async () => {
    const nats = await natsServer(["-c", fileWith("jetstream { max_file_store: 100MB }")]);
    await nats.server.stop();
    const { sandbox, send, said, stop } = await forwardingTo(nats.url, ["--keep-going"]);
    await said("Waiting for NATS");
    const second = await nats.launch();
    await sandbox.connected();
    await second.stop();
    await nats.launch(scratch());
    send();
    await said("What the earlier stream held is gone");
    expect((await stop()).code).toBe(0);
    expect(await stored(nats.url)).toHaveLength(1);
    expect((await (await managerOf(nats.url)).streams.info("TLEX")).config.max_bytes).toBe(80 * 1024 ** 2);
  });

  it("gives up on a full store with that cause, and counts all that was buffered", async () => {
    const { url } = await natsServer();
    await (await managerOf(url)).streams.add({ name: "TLEX", subjects: ["tlex.>"], max_msgs: 10, discard: "new" });
    const { sandbox, send, said, stop } = await forwardingTo(url, ["--no-decode"]);
    await sandbox.connected();
    for (let count = 0; count < 5010; count++) send();
    await said("its store is full");
    const { code, stderr } = await stop();
    expect([code, stderr]).toEqual([5, expect.stringMatching(/Waiting up to 10s.*5,000 records did not.*is full/s)]);
  });

  it("forwards the bytes of a record whose decoded message is too large", async () => {
    const { url } = await natsServer(["-js", "-c", fileWith("max_payload: 4096")]);
    const { code, json, stderr } = await forward(url);
    expect([code, json?.acknowledged, stderr]).toEqual([0, json?.records, expect.stringContaining("only the bytes")]);
  });

  it.each([
    [{ type: 7, ip: "127.0.0.1" }, 0],
    [{ type: 2, value: "localhost" }, 5],
  ])("checks a certificate for %j against the address that was given", async (name, code) => {
    const extensions = [{ name: "subjectAltName", altNames: [name] }];
    const pair = await generate([{ name: "commonName", value: "nats" }], { algorithm: "sha256", extensions });
    const cert = fileWith(pair.cert);
    const { url } = await natsServer(["-js", "--tls", "--tlscert", cert, "--tlskey", fileWith(pair.private)]);
    expect(await forward(url.replace("nats:", "tls:"), ["--ca-file", cert])).toMatchObject({ code });
  });

  it("publishes each record under its TLC and type, and a second run of a capture adds nothing", async () => {
    const { url } = await natsServer();
    const { lines } = await run(["stream", "replay", CAPTURE, "--json"]);
    expect((await forward(url)).json).toMatchObject({ acknowledged: lines.length, duplicates: 0 });
    expect((await forward(url)).json).toMatchObject({ duplicates: lines.length });
    expect(await stored(url)).toEqual(lines.map((record) => ({ subject: `tlex.NLZH0025.${record.type}`, ...record })));
  });

  it("keeps real repeats, odd identifiers and events apart", async () => {
    const { url } = await natsServer();
    const record = `${JSON.stringify({ tlc: "a.>", received: 1, payload: "00" })}\n`;
    const input = `${record}${record}{"time":"2026-03-02T08:15:00Z","event":"connected"}\n`;
    await run(["stream", "forward", "--input", "-", "--to", url, "--events", "--subject-prefix", "lab"], { input });
    expect((await stored(url, "LAB")).map(({ subject }) => subject)).toEqual([
      "lab.a%2e%3e.UNKNOWN",
      "lab.a%2e%3e.UNKNOWN",
      "lab._events.connected",
    ]);
  });

  it("uses credentials and TLS, and says which is wrong", async () => {
    const { key, cert } = await lazyKeyPair()();
    const caFile = fileWith(cert);
    const { url } = await natsServer([
      "-js",
      "--user",
      "tlex",
      "--pass",
      "the-password",
      "--tls",
      "--tlscert",
      caFile,
      "--tlskey",
      fileWith(key),
    ]);
    const env = { NATS_USER: "tlex", NATS_PASSWORD: "the-password" };
    expect(await forward(url, [], env)).toMatchObject({ code: 5, stderr: expect.stringContaining("not trusted") });
    expect(await forward(url, ["--ca-file", caFile])).toMatchObject({
      code: 3,
      stderr: expect.stringContaining("NATS_USER"),
    });
    for (const address of [url, url.replace("nats:", "tls:")])
      expect((await forward(address, ["--ca-file", caFile], env)).code).toBe(0);
    expect(await forward(url.replace("//", "//tlex:the-password@"))).toMatchObject({
      code: 2,
      stderr: expect.not.stringContaining("the-password"),
    });
  });

  it("authenticates with a token, a .creds file or a client certificate", async () => {
    const byToken = await natsServer(["-js", "--auth", "the-token"]);
    expect(await forward(byToken.url, [], { NATS_TOKEN: "the-token" })).toMatchObject({ code: 0 });
    expect(await forward(byToken.url, [], { NATS_TOKEN: "another" })).toMatchObject({ code: 3 });

    // With no operator, the server judges the signature and passes over the JWT.
    const [user, stranger] = [nkeys.createUser(), nkeys.createUser()];
    const block = (name, text) => `-----BEGIN ${name}-----\r\n${text}\r\n------END ${name}------\r\n\r\n`;
    const creds = (pair) =>
      fileWith(block("NATS USER JWT", "a.b.c") + block("USER NKEY SEED", Buffer.from(pair.getSeed())));
    const byKey = await natsServer([
      "-js",
      "-c",
      fileWith(`authorization { users = [{ nkey: ${user.getPublicKey()} }] }`),
    ]);
    expect(await forward(byKey.url, ["--nats-creds", creds(user)])).toMatchObject({ code: 0 });
    expect(await forward(byKey.url, ["--nats-creds", creds(stranger)])).toMatchObject({ code: 3 });
    expect(await forward(byKey.url, ["--nats-creds", fileWith("something else")])).toMatchObject({ code: 2 });

    const extensions = [
      {
        name: "subjectAltName",
        altNames: [
          { type: 7, ip: "127.0.0.1" },
          { type: 2, value: "localhost" },
        ],
      },
    ];
    const pair = await generate([{ name: "commonName", value: "both ends" }], { algorithm: "sha256", extensions });
    const [cert, key] = [fileWith(pair.cert), fileWith(pair.private)];
    const { url } = await natsServer(["-js", "--tlsverify", "--tlscert", cert, "--tlskey", key, "--tlscacert", cert]);
    expect(await forward(url, ["--ca-file", cert, "--nats-cert", cert, "--nats-key", key])).toMatchObject({ code: 0 });
    expect(await forward(url, ["--ca-file", cert, "--timeout", "2s"])).toMatchObject({
      stderr: expect.stringContaining("--nats-cert"),
    });
    expect(await forward(url, ["--ca-file", cert, "--nats-cert", key, "--nats-key", cert])).toMatchObject({ code: 2 });
  });

  it("fails at once on a server without JetStream, or that is not there, or that forbids the subjects", async () => {
    const { url, server } = await natsServer([]);
    expect(await forward(url)).toMatchObject({ code: 1, stderr: expect.stringContaining("-js") });
    const { stderr } = await forward(url.replace("nats:", "tls:"));
    expect(stderr).toContain("does not offer TLS");
    await server.stop();
    expect(await forward(url)).toMatchObject({ code: 5, stderr: expect.stringContaining("refused") });
    const config = 'authorization { users = [{ user: a, password: b, permissions: { publish: { deny: "tlex.>" } } }] }';
    const strict = await natsServer(["-js", "-c", fileWith(config)]);
    expect(await forward(strict.url, [], { NATS_USER: "a", NATS_PASSWORD: "b" })).toMatchObject({
      code: 3,
      stderr: expect.stringMatching(/Permissions Violation/),
    });
  });
});
