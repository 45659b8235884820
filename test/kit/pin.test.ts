import { X509Certificate } from "node:crypto";
import { copyFileSync, readFileSync } from "node:fs";
import { createServer } from "node:https";
import { join } from "node:path";
import { createServer as createTlsServer } from "node:tls";
import { generate } from "selfsigned";
import { expect, it, onTestFinished } from "vitest";
import { HttpClient } from "../../src/kit/http/client.js";
import { parsePin } from "../../src/kit/http/pin.js";
import { ProfileStore } from "../../src/kit/profiles/store.js";
import { openSocket } from "../../src/stream/socket.js";
import { ROOT, run, scratch } from "../support/cli.js";
import { listen, serve } from "../support/http.js";
import { exchange } from "../support/sandbox.js";
import { Key, terminal } from "../support/terminal.js";

async function certificateFor(name, altName) {
  const extensions = [{ name: "subjectAltName", altNames: [altName] }];
  const pair = await generate([{ name: "commonName", value: name }], { algorithm: "sha256", extensions });
  return { key: pair.private, cert: pair.cert, pin: new X509Certificate(pair.cert).fingerprint256 };
}

const factory = await certificateFor("factory.invalid", { type: 2, value: "factory.invalid" });
const renewed = await certificateFor("renewed", { type: 7, ip: "127.0.0.1" });

async function appliance() {
  const server = createServer(factory);
  const { port, requests } = await serve(() => ({ json: { role: "ADMIN" }, headers: { connection: "close" } }), server);
  const url = `https://127.0.0.1:${port}`;
  const env = { TLEX_CONFIG_DIR: scratch(), TLEX_ARM_USER: "Operator", TLEX_ARM_PASSWORD: "a password" };
  return { server, url, requests, options: { env, program: "tlex-arm" } };
}

it("reads a fingerprint as OpenSSL and browsers print it, and nothing else", () => {
  const { pin } = factory;
  const forms = [
    `sha256 Fingerprint=${pin}`,
    pin.replaceAll(":", " "),
    `SHA256:${pin.replaceAll(":", "").toLowerCase()}`,
  ];
  expect(forms.map(parsePin)).toEqual([pin, pin, pin]);
  for (const text of ["", "any", "none", pin.slice(0, 59)]) expect(() => parsePin(text)).toThrow("not a SHA-256");
});

it("checks every connection, and refuses even a trusted certificate that is not the pinned one", async () => {
  const { server, url, requests } = await appliance();
  const client = new HttpClient({ pin: factory.pin, ca: renewed.cert });
  onTestFinished(() => client.close());
  const post = () => client.send({ method: "POST", url: new URL(url) });
  expect([(await post()).status, (await post()).status]).toEqual([200, 200]);
  server.setSecureContext(renewed);
  await expect(post()).rejects.toMatchObject({
    exitCode: 5,
    code: "tls",
    message: expect.stringMatching(`Pinned: ${factory.pin}. Presented: ${renewed.pin}$`),
  });
  expect(requests).toHaveLength(2);
  const plain = new HttpClient({ pin: factory.pin }).send({
    method: "GET",
    url: new URL(url.replace("https", "http")),
  });
  await expect(plain).rejects.toThrow("needs an https: URL");
});

it("login pins on a terminal only when the user agrees, and in a script only with --pin", async () => {
  const { url, requests, options } = await appliance();
  const refused = await run(["login", "--url", url, "--yes"], options);
  expect(refused).toMatchObject({ code: 5, stderr: expect.stringContaining(`--pin ${factory.pin}`) });

  const screen = terminal(["login", "--url", url, "--yes"], options);
  await screen.sees(/CN=factory\.invalid.*Trust this certificate/s);
  expect(requests).toEqual([]);
  screen.type(`y${Key.enter}`);
  expect(await screen.exited).toBe(0);
  const later = await run(["server", "list"], { ...options, env: { TLEX_CONFIG_DIR: options.env.TLEX_CONFIG_DIR } });
  expect([later.code, requests.length]).toEqual([0, 2]);
});

it("tlex takes a pin for both its API and its streams", async () => {
  const sandbox = await exchange({ tls: true });
  const env = { TLEX_PIN: new X509Certificate(await sandbox.certificate()).fingerprint256 };
  expect((await sandbox.run(["stream", "tail", "--tlc", "NLZH0023", "--count", "1"], { env })).code).toBe(0);
});

it("a stream's listener needs the pinned certificate or a trusted one", async () => {
  const port = await listen(createTlsServer(renewed));
  const open = (trust) =>
    new Promise((resolve, reject) => {
      const onReady = () => resolve(socket.destroy() && "open");
      const socket = openSocket({ host: "127.0.0.1", port, tls: true }, trust, { onReady, onRead() {} }).on(
        "error",
        reject,
      );
    });
  expect([await open({ pin: renewed.pin }), await open({ pin: factory.pin, ca: renewed.cert })]).toEqual([
    "open",
    "open",
  ]);
  await expect(open({ pin: factory.pin })).rejects.toThrow(`Presented: ${renewed.pin}`);
});

it("stores the secret of a pinned profile where a release without pins does not find it", async () => {
  const fixture = join(ROOT, "test/fixtures/profiles-v1-pinned.json");
  const store = new ProfileStore("tlex", { TLEX_CONFIG_DIR: scratch() });
  copyFileSync(fixture, store.path);
  expect((await store.read()).profiles.default).toMatchObject({
    secret: "not-a-real-token",
    pin: expect.stringMatching(/^00:11/),
  });
  await store.update(() => {});
  expect(JSON.parse(readFileSync(store.path, "utf8"))).toEqual(JSON.parse(readFileSync(fixture, "utf8")));
});
