import { createServer } from "node:http";
import { createServer as createHttps } from "node:https";
import { connect, createServer as createTcp } from "node:net";
import { generate } from "selfsigned";
import { describe, expect, it } from "vitest";
import { run } from "../support/cli.js";
import { listen, serve } from "../support/http.js";
import { runHere } from "../support/in-process.js";
import { fileWith } from "../support/sandbox.js";

const TOKEN = "dtNB_the-secret-token";
const LIST = ["tlcs", "list"];
const CREATE = ["authorizations", "create", "--role", "monitor_system"];
const at = (url, args, env = {}) => runHere(args, { env: { TLEX_URL: url, TLEX_TOKEN: TOKEN, ...env } });
function inTurn(...replies) {
  return serve((_, response) => {
    const reply = replies.shift();
    return reply === "drop" ? void response.destroy() : reply;
  });
}

describe("settings", () => {
  it.each(["", "/", "/api", "/api/", "/api/v1", "/api/v1/"])(
    "finds the API at a URL that ends in %j",
    async (ending) => {
      const { url, requests } = await serve(() => ({ json: [] }));
      expect(await at(url + ending, [...LIST, "--json"])).toMatchObject({ code: 0, stdout: "[]\n" });
      expect(requests).toMatchObject([{ path: "/api/v1/tlcs", headers: { "x-authorization": TOKEN } }]);
    },
  );

  it("has no default host, and sends no token in the clear to another machine", async () => {
    expect(await runHere(LIST)).toMatchObject({
      code: 3,
      stderr: expect.stringMatching(/no default host\nRun "tlex login"/),
    });
    expect(await at("http://exchange.invalid", LIST)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("--allow-http"),
    });
  });

  it("takes a flag over the environment, and a token file as Windows saves it", async () => {
    const { url, requests } = await serve(() => ({ json: [] }));
    await at("http://127.0.0.1:1", [
      "--url",
      url,
      ...LIST,
      "--token-file",
      fileWith(Buffer.from("\ufeff-from-file\r\n", "utf16le")),
    ]);
    await runHere([...LIST, "--url", url, "--token-file", "-"], { input: " from-stdin\n" });
    expect(requests.map(({ headers }) => headers["x-authorization"])).toEqual(["-from-file", "from-stdin"]);
  });

  it("shows no secret, wherever it was put by mistake or is echoed", async () => {
    const { url } = await serve(() => ({ status: 401, json: { message: `bad token ${TOKEN}` } }));
    const mistakes = [
      [`--token=${TOKEN}`],
      ["--token-file", TOKEN],
      ["--url", `https://me:${TOKEN}@127.0.0.1`],
      ["--verbose"],
    ];
    for (const flags of mistakes) {
      const { code, stderr } = await at(url, [...LIST, ...flags]);
      expect([code > 0, stderr.includes(TOKEN)]).toEqual([true, false]);
    }
  });

  it("takes a session token that begins with a dash as the argument, and keeps it in its segment", async () => {
    const { url, requests } = await serve(() => ({ json: { token: "t" } }));
    const tokens = [
      "-yqXrqTkrehOvLbuuYKKQQGAU1MTGGGBC1N1izwYaqu8",
      "--XrqTkrehOvLbuuYKKQQGAU1MTGGGBC1N1izwYaqu8",
      "../a?b#c",
    ];
    for (const token of tokens) expect((await at(url, ["sessions", "get", token, "--json"])).code).toBe(0);
    expect(requests.map(({ target }) => target)).toEqual(
      tokens.map((token) => `/api/v1/sessions/${encodeURIComponent(token)}`),
    );
    expect((await at(url, ["sessions", "get", ".."])).code).toBe(2);
  });
});

describe("failures", () => {
  it.each([
    [{ status: 401, json: {} }, 3, /HTTP 401.*\n.*tlex login/],
    [{ status: 403, json: { message: "no" } }, 3, /needs the role MONITOR_ADMIN, /],
    [{ status: 404, body: "<html><title>Not here</title>" }, 4, /Not here \(HTTP 404\)\nCheck the URL/],
    [{ status: 500, json: { message: "a\x1b]0;b\x07\x9b" } }, 1, /a\\u001b]0;b\\u0007\\u009b/],
    [{ body: "<html>Sign in" }, 1, /a web page that is not JSON/],
    [{ json: { tlcs: [] } }, 1, /is not a list/],
    [{ body: "" }, 1, /is not a list\nCheck the URL/],
    [{ status: 400, json: { message: "", error: "Bad Request", errors: ["no domain"] } }, 1, /Bad Request: no domain/],
    [{ status: 429, headers: { "retry-after": "3600" } }, 1, /Retry-After: 3600/],
  ])("explains %j", async (reply, code, reason) => {
    const { url, requests } = await serve(() => reply);
    expect(await at(url, LIST)).toMatchObject({ code, stdout: "", stderr: expect.stringMatching(reason) });
    expect(requests).toHaveLength(1);
  });

  it("gives one line of JSON with --json", async () => {
    const { url } = await serve(() => ({ status: 404, json: { message: "gone" } }));
    const { stderr } = await at(url, ["sessions", "get", "x", "--json"]);
    expect(JSON.parse(stderr)).toMatchObject({
      error: { code: "not_found", message: expect.stringContaining("gone"), status: 404 },
    });
    expect(JSON.parse((await runHere(["tlcs", "lsit", "--json"])).stderr).error).toMatchObject({
      code: "usage",
      hint: expect.stringContaining("Did you mean list?"),
    });
  });

  it("points a command at the wrong level, or with a stray argument, the right way", async () => {
    expect((await runHere(["tail"])).stderr).toContain('Did you mean "tlex stream tail"?');
    expect((await runHere(["stream", "tail", "NLZH0023"])).stderr).toContain(
      "For example: tlex stream tail --tlc NLZH0023",
    );
  });

  it("follows no redirect", async () => {
    const elsewhere = await serve(() => ({ json: [] }));
    const { url } = await serve(() => ({ status: 307, headers: { location: elsewhere.url } }));
    expect(await at(url, LIST)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`redirects to ${elsewhere.url}`),
    });
    expect(elsewhere.requests).toEqual([]);
  });

  it("retries a read, waiting as long as it is told to", async () => {
    const { url, requests } = await inTurn(
      "drop",
      { status: 429, headers: { "retry-after": "1" } },
      { status: 503 },
      { json: [] },
    );
    const { code, stderr } = await at(url, [...LIST, "--verbose"]);
    expect([code, requests.length]).toEqual([0, 4]);
    expect(stderr).toMatch(/< 429.*\n\* trying again in 1s\n/);
  });

  it.each([["drop"], [{ status: 504 }]])(
    "does not repeat a write after %j, and says that its outcome is unknown",
    async (reply) => {
      const { url, requests } = await inTurn(reply, { json: { uuid: "u" } });
      expect(await at(url, CREATE)).toMatchObject({ code: 5, stderr: expect.stringContaining("outcome is unknown") });
      expect(requests).toHaveLength(1);
    },
  );

  it("says that a write may have been made when its answer is unusable", async () => {
    for (const reply of [{ body: "<html>" }, { json: { uuid: "u", authorization: "a" } }]) {
      const { url } = await serve(() => reply);
      expect(await at(url, ["tokens", "create", "--authorization", "a"])).toMatchObject({
        code: 1,
        stderr: expect.stringContaining("the change may have been made"),
      });
    }
  });

  it.each([
    [400, 1, /no such domain \(HTTP 400\)\n$/],
    [403, 3, /no such domain \(HTTP 403\)\nThis needs the role/],
  ])("keeps the reason for a %i while a session holds the TLC", async (status, code, reason) => {
    const holder = { token: "other", type: "Monitor", details: { tlcIdentifiers: ["A"] } };
    const { url } = await inTurn({ status: 403 }, { status, json: { message: "no such domain" } }, { json: [holder] });
    expect(await at(url, ["sessions", "create", "--tlc", "A", "--domain", "x"])).toMatchObject({
      code,
      stderr: expect.stringMatching(reason),
    });
  });

  it.each([{ status: 204 }, { json: { securityMode: "NONE", tlcIdentifiers: ["B"] } }])(
    "takes %j for the answer to an update",
    async (reply) => {
      const session = { token: "t", details: { securityMode: "NONE", tlcIdentifiers: ["A", "B"] } };
      const { url } = await inTurn(
        { json: session },
        reply,
        { json: { uuid: "u", role: "TLC_ADMIN" } },
        { status: 204 },
      );
      expect((await at(url, ["sessions", "update", "t", "--remove", "A", "--json"])).json).toEqual({
        token: "t",
        details: { securityMode: "NONE", tlcIdentifiers: ["B"] },
      });
      const updated = await at(url, ["authorizations", "update", "u", "--role", "TLC_SYSTEM", "--json"]);
      expect(updated.json).toEqual({ uuid: "u", role: "TLC_SYSTEM" });
    },
  );

  it("fails tlex api when JSON was asked for and none came", async () => {
    const { url } = await serve(() => ({ body: "plain" }));
    expect(await at(url, ["api", "GET", "x"])).toMatchObject({ code: 0, stdout: "plain" });
    expect(await at(url, ["api", "GET", "x", "--jq", ".a"])).toMatchObject({ code: 1, stdout: "" });
  });

  it("times out on a service that hangs, in its answer or in the handshake", async () => {
    const { url } = await serve((_, response) => void response.write("["));
    for (const address of [url, `https://127.0.0.1:${await listen(createTcp())}`]) {
      expect(await at(address, [...LIST, "--timeout", "300ms"])).toMatchObject({
        code: 5,
        stderr: expect.stringMatching(/timed out.*\n.*--timeout/),
      });
    }
  });

  it("names a closed port, and https to a port without TLS", async () => {
    const closed = createTcp();
    const port = await listen(closed);
    closed.close();
    expect(await at(`http://127.0.0.1:${port}`, CREATE)).toMatchObject({
      code: 5,
      stderr: expect.stringMatching(/refused\n/),
    });
    const plain = await serve(() => ({ json: [] }));
    expect((await at(`127.0.0.1:${plain.port}`, LIST)).stderr).toMatch(/does not speak TLS.*\n.*http:\/\//);
  });

  it("refuses a response past the size limit", async () => {
    const { url } = await serve((_, response) => {
      const pour = () => response.write(Buffer.alloc(2 ** 20, " "), (error) => error || pour());
      pour();
    });
    expect(await at(url, LIST)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("larger than the limit of 64 MiB"),
    });
  });

  it("keeps tlex api on the configured host", async () => {
    const [here, elsewhere] = [await serve(() => ({ json: {} })), await serve(() => ({ json: {} }))];
    expect((await at(here.url, ["api", "get", `${elsewhere.url}/x`])).code).toBe(2);
    for (const path of [`//127.0.0.1:${elsewhere.port}/x`, "/api/v2/x", "x?y=1"])
      await at(here.url, ["api", "GET", path]);
    expect(elsewhere.requests).toEqual([]);
    expect(here.requests.map(({ target }) => target)).toEqual([
      `/api/v1/127.0.0.1:${elsewhere.port}/x`,
      "/api/v2/x",
      "/api/v1/x?y=1",
    ]);
  });
});

describe("a proxy", () => {
  it("carries https to the named host with --ca-file's trust, and is not used for loopback", async () => {
    const extensions = [{ name: "subjectAltName", altNames: [{ type: 2, value: "exchange.invalid" }] }];
    const pair = await generate([{ name: "commonName", value: "exchange.invalid" }], {
      algorithm: "sha256",
      extensions,
    });
    const service = await serve(() => ({ json: [] }), createHttps({ key: pair.private, cert: pair.cert }));
    const tunnels = [];
    const proxy = createServer().on("connect", ({ url }, socket) => {
      tunnels.push(url);
      socket.write("HTTP/1.1 200 OK\r\n\r\n");
      socket.pipe(connect(service.port, "127.0.0.1").on("error", () => {})).pipe(socket);
    });
    const address = `127.0.0.1:${await listen(proxy)}`;
    const env = { HTTPS_PROXY: address, http_proxy: address };
    expect((await at("exchange.invalid", LIST, env)).stderr).toContain("certificate is not trusted");
    expect((await at("exchange.invalid", [...LIST, "--ca-file", fileWith(pair.cert)], env)).code).toBe(0);
    expect((await at((await serve(() => ({ json: [] }))).url, LIST, env)).code).toBe(0);
    expect(tunnels).toEqual(["exchange.invalid:443", "exchange.invalid:443"]);

    const unrelated = ["--ca-file", fileWith((await generate()).cert)];
    const withExtra = { ...env, NODE_EXTRA_CA_CERTS: fileWith(pair.cert) };
    // This variable is read from the process itself.
    const inProcessOfItsOwn = await run([...LIST, ...unrelated], {
      env: { TLEX_URL: "exchange.invalid", TLEX_TOKEN: TOKEN, ...withExtra },
    });
    expect(inProcessOfItsOwn.code).toBe(0);
    proxy.close();
    expect((await at("exchange.invalid", CREATE, env)).stderr).toContain(`Cannot reach the proxy at ${address}`);
  });
});
