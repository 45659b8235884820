import { copyFileSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { ROOT, scratch } from "../support/cli.js";
import { serve } from "../support/http.js";
import { runHere } from "../support/in-process.js";
import { exchange, fileWith } from "../support/sandbox.js";
import { Key, terminal } from "../support/terminal.js";

function home(folder = scratch()) {
  const path = join(folder, "tlex.json");
  return { folder, path, tlex: (args, env = {}) => runHere(args, { env: { TLEX_CONFIG_DIR: folder, ...env } }) };
}

describe("profiles", () => {
  it("are stored by login, for their owner only, and then used", async () => {
    const sandbox = await exchange({ simulate: false, tls: true });
    const { folder, path, tlex } = home(join(scratch(), "new"));
    const login = await tlex(
      ["login", "--profile", "a.b", "--ca-file", await sandbox.caFile(), "--domain", "test"],
      sandbox.env,
    );
    expect([login.code, statSync(folder).mode & 0o777, statSync(path).mode & 0o777]).toEqual([0, 0o700, 0o600]);
    expect(JSON.parse(readFileSync(path, "utf8"))).toMatchObject({ version: 1, current: "a.b" });
    expect((await tlex(["tlcs", "list", "-q"])).stdout).toContain("NLZH0023");
    expect((await tlex(["profiles", "show", "--json"])).json).toMatchObject({
      name: "a.b",
      current: true,
      token: "********",
      domain: "test",
    });
  });

  it("are made at a terminal, where login asks for the URL and a masked token", async () => {
    const { url, token } = await exchange({ simulate: false });
    const env = { TLEX_CONFIG_DIR: scratch() };
    const screen = terminal(["login"], { env });
    await screen.sees("URL of the API:");
    screen.type(`${url}${Key.enter}`);
    await screen.sees("Token:");
    screen.type(`${token}${Key.enter}`);
    expect(await screen.exited).toBe(0);
    expect(screen.screen()).toMatch(/Token: \*+\n.*Logged in/);
    expect(screen.raw()).not.toContain(token.slice(0, 12));
    expect((await runHere(["tlcs", "list"], { env })).code).toBe(0);
  });

  it("are not stored for a token that does not work", async () => {
    const { env } = await exchange({ simulate: false });
    const { tlex } = home();
    expect((await tlex(["login"], { ...env, TLEX_TOKEN: "wrong" })).code).toBe(3);
    expect((await tlex(["login"])).code).toBe(2);
    expect((await tlex(["profiles", "list", "--json"])).json).toEqual([]);
  });

  it("give their token to their own URL only", async () => {
    const { env } = await exchange({ simulate: false });
    const other = await serve(() => ({ json: [] }));
    const { tlex } = home();
    await tlex(["login"], env);
    expect(await tlex(["tlcs", "list", "--url", other.url])).toMatchObject({
      code: 3,
      stderr: expect.stringContaining(`goes only to ${env.TLEX_URL}`),
    });
    expect(other.requests).toEqual([]);
    const elsewhere = { TLEX_URL: other.url, TLEX_TOKEN: "another", TLEX_PROFILE: "default" };
    expect((await tlex(["tlcs", "list"], elsewhere)).stderr).toMatch(/Profile default is not used.* the URL is set to/);
  });

  it("can leave the token with a command", async () => {
    const { url, token } = await exchange({ simulate: false });
    const vault = fileWith(`${token}\nnotes\n`);
    const { path, tlex } = home();
    await tlex(["login", "--url", url, "--token-command", `cat ${vault}`]);
    expect(readFileSync(path, "utf8")).not.toContain(token);
    expect((await tlex(["tlcs", "list"])).code).toBe(0);
    writeFileSync(vault, "");
    expect(await tlex(["tlcs", "list"])).toMatchObject({
      code: 3,
      stderr: expect.stringContaining("token command is empty"),
    });
  });

  it("open whole from the fixture of format version 1, and can be switched and removed", async () => {
    const { path, tlex } = home();
    copyFileSync(join(ROOT, "test/fixtures/profiles-v1.json"), path);
    const listed = async () => (await tlex(["profiles", "list", "--json", "--show-secrets"])).json;
    expect(await listed()).toEqual([
      {
        name: "default",
        current: true,
        url: "https://127.0.0.1:8443/api/v1",
        token: "not-a-real-token",
        domain: "test",
        caFile: "/etc/tlex/ca.pem",
      },
      {
        name: "lab",
        current: false,
        url: "http://127.0.0.1:8080/api/v1",
        tokenCommand: "pass show tlex",
        allowHttp: true,
      },
    ]);
    expect(await tlex(["profiles", "use", "lba"])).toMatchObject({
      code: 4,
      stderr: expect.stringContaining("Did you mean lab?"),
    });
    await tlex(["profiles", "use", "lab"]);
    expect((await tlex(["profiles", "remove", "default"])).code).toBe(2);
    await tlex(["profiles", "remove", "default", "--yes"]);
    expect(await listed()).toMatchObject([{ name: "lab", current: true }]);
  });

  it.each([
    ['{"profiles": {"a": {"secret": "top-secret-token" ', /corrupt/],
    ['{"version": 1, "profiles": ["top-secret-token"]}', /corrupt/],
    ['{"version": 2, "profiles": {}}', /newer release/],
    ["", /corrupt/],
  ])("in an unusable file are reported, not quoted and not overwritten (%#)", async (content, reason) => {
    const { env } = await exchange({ simulate: false });
    const { path, tlex } = home();
    writeFileSync(path, content);
    const { code, stderr } = await tlex(["login", "--verbose"], env);
    expect([code, readFileSync(path, "utf8")]).toEqual([1, content]);
    expect(stderr).toMatch(reason);
    expect(stderr).not.toContain("top-secret");
    expect((await tlex(["tlcs", "list"], env)).code).toBe(0);
    expect(await tlex(["tlcs", "list", "--demo"])).toMatchObject({ code: 0, stderr: "" });
  });
});
