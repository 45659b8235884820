import { createServer } from "node:http";
import { createServer as createHttps } from "node:https";
import { generate } from "selfsigned";
import { describe, expect, it, onTestFinished } from "vitest";
import { TlexClient } from "../../src/api/client.js";
import { isExempt, namedProxy } from "../../src/kit/http/proxy.js";
import { run } from "../support/cli.js";
import { listen, serve } from "../support/http.js";
import { fileWith } from "../support/sandbox.js";

function listTlcs(url, env) {
  const client = new TlexClient({ url, token: "the-secret-token", env });
  onTestFinished(() => client.close());
  return client.tlcs.list({ retries: false }).catch((error) => error);
}

describe("a proxy's setting", () => {
  it.each([
    ["http://TOWN\\jan:pw@proxy:3128", "TOWN\\jan:pw"],
    ["TOWN%5Cjan:100%@proxy:3128", "TOWN\\jan:100%"],
    ['"http://jan@town.nl:a#b/c?d:e@proxy:3128/"', "jan@town.nl:a#b/c?d:e"],
  ])("%s logs in as %s", (HTTPS_PROXY, login) => {
    const proxy = namedProxy({ HTTPS_PROXY }, true);
    expect([proxy.url.href, atob(proxy.login.slice("Basic ".length))]).toEqual(["http://proxy:3128/", login]);
  });

  it("is refused without showing its password", () => {
    expect(() => namedProxy({ HTTPS_PROXY: "socks5://a:secret@proxy" }, true)).toThrow(
      /^HTTPS_PROXY is not an http or https address$/,
    );
  });

  it.each([
    ["*", true],
    ["other, .town.nl", true],
    ["API.town.nl:443", true],
    ["api.town.nl:80;own.nl", false],
  ])("NO_PROXY=%s exempts api.town.nl:443: %s", (NO_PROXY, exempt) => {
    expect(isExempt({ NO_PROXY }, "api.town.nl", 443)).toBe(exempt);
  });
});

it.each([
  [
    "407 No\r\nProxy-Authenticate: Negotiate\r\nProxy-Authenticate: NTLM",
    /wants a login with Negotiate or NTLM$/,
    /Only a Basic login works/,
  ],
  ['407 No\r\nProxy-Authenticate: NTLM, Basic realm="x"', /did not accept the user and password$/, /user:password/],
  ["403 No", /refused to connect to it \(HTTP 403\)$/, /HTTPS_PROXY/],
])("explains a proxy that answers %j", async (answer, message, hint) => {
  const proxy = createServer().on("connect", (_, socket) => socket.end(`HTTP/1.1 ${answer}\r\n\r\n`));
  const error = await listTlcs("exchange.invalid", { HTTPS_PROXY: `jan:secret@127.0.0.1:${await listen(proxy)}` });
  expect([error.code, error.exitCode, error.message, error.hint]).toEqual([
    "proxy",
    5,
    expect.stringMatching(message),
    expect.stringMatching(hint),
  ]);
  expect(error.message).not.toContain("secret");
});

it("trusts the system's certificates, also beside --ca-file", async () => {
  const extensions = [{ name: "subjectAltName", altNames: [{ type: 7, ip: "127.0.0.1" }] }];
  const own = await generate([{ name: "commonName", value: "town" }], {
    keyType: "ec",
    algorithm: "sha256",
    extensions,
  });
  const { port } = await serve(() => ({ json: [] }), createHttps({ key: own.private, cert: own.cert }));
  const env = { TLEX_URL: `127.0.0.1:${port}`, TLEX_TOKEN: "the-secret-token", SSL_CERT_FILE: fileWith(own.cert) };
  const unrelated = fileWith((await generate(undefined, { keyType: "ec" })).cert);
  expect((await run(["tlcs", "list"], { env })).code).toBe(0);
  expect((await run(["tlcs", "list", "--ca-file", unrelated], { env })).code).toBe(0);
});

it("refuses an answer that is nested too deep, by its limit", async () => {
  const { url } = await serve(() => ({ body: "[".repeat(20_000) + "]".repeat(20_000) }));
  expect((await listTlcs(url)).message).toContain("nested deeper than the limit of 256 levels");
});
