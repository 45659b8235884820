import { describe, expect, it } from "vitest";
import { binPath } from "../support/cli.js";
import { serve } from "../support/http.js";
import { exchange } from "../support/sandbox.js";
import { inTerminal, Key, terminal } from "../support/terminal.js";

describe("on a terminal", () => {
  it("picks several of 1,200 TLCs by searching, and keeps the prompt out of stdout", async () => {
    const { env, client } = await exchange({ tlcs: 1200, simulate: false, limits: { listenerExpiryMs: 60_000 } });
    const screen = inTerminal("sh", ["-c", `${binPath()} sessions create --json | wc -c`], { env });
    await screen.sees("1,200 match, 0 ticked");
    screen.type("nlzh");
    await screen.sees("3 match");
    screen.type(Key.ctrlA);
    await screen.sees("3 ticked");
    screen.type(`${Key.down} `);
    await screen.sees("2 ticked");
    screen.type(`${"\x7f".repeat(4)}7919000a`);
    await screen.sees(/ 1 match|^1 match/m);
    screen.type(` ${Key.enter}`);
    expect(await screen.exited).toBe(0);
    const [session] = await client.sessions.list();
    expect(session.details.tlcIdentifiers).toEqual(["NLZH0023", "NLZH0025", "7919000a"]);
    expect(screen.screen()).toMatch(new RegExp(`^${JSON.stringify(session, null, 2).length + 1}$`, "m"));
  });

  it.each([
    ["y", 0, 1],
    ["", 130, 2],
  ])("picks a missing argument, and deletes only on a yes (%j)", async (answer, code, left) => {
    const { env, client } = await exchange({ simulate: false });
    const screen = terminal(["authorizations", "delete"], { env });
    await screen.sees("MONITOR_ADMIN");
    screen.type("system");
    await screen.sees(/system\n.*MONITOR_SYSTEM\n\n/);
    screen.type(Key.enter);
    await screen.sees("This revokes its 1 token.");
    screen.type(`${answer}${Key.enter}`);
    expect(await screen.exited).toBe(code);
    expect(await client.authorizations.list()).toHaveLength(left);
  });

  it("starts a change of a session from the TLCs that it holds", async () => {
    const { env, client } = await exchange({ simulate: false, limits: { listenerExpiryMs: 60_000 } });
    const { token } = await client.sessions.create({ domain: "test", tlcs: ["NLZH0025"] });
    const screen = terminal(["sessions", "update", token], { env });
    await screen.sees("1 ticked");
    screen.type(` ${Key.enter}`);
    expect(await screen.exited).toBe(0);
    expect((await client.sessions.get(token)).details.tlcIdentifiers).toEqual(["NLZH0023", "NLZH0025"]);
  });

  it("asks before it demotes the token in use, which it took masked from the keyboard", async () => {
    const { url, token, client } = await exchange({ simulate: false });
    const [{ uuid }] = await client.authorizations.list();
    const args = ["authorizations", "update", uuid, "--role", "MONITOR_SYSTEM", "--url", url, "--token-file", "-"];
    const screen = terminal(args);
    await screen.sees("Token:");
    screen.type(`${token}${Key.enter}`);
    await screen.sees("could not change it back");
    screen.type(Key.enter);
    expect([await screen.exited, (await client.authorizations.get(uuid)).role]).toEqual([130, "MONITOR_ADMIN"]);
    expect(screen.raw()).not.toContain(token.slice(0, 12));
  });

  it.each(["ctrlC", "ctrlD"])("exits with 130 on %s at a prompt", async (key) => {
    const screen = terminal(["tlcs", "get", "--demo"]);
    await screen.sees("NLZH0025");
    screen.type(Key[key]);
    expect(await screen.exited).toBe(130);
  });

  it("asks nothing with --no-input", async () => {
    expect(await terminal(["login", "--no-input"]).exited).toBe(2);
  });

  it("shows a spinner while it waits, and removes it", async () => {
    const held = [];
    const { url } = await serve((_, response) => void held.push(response));
    const screen = terminal(["tlcs", "list"], { env: { TLEX_URL: url, TLEX_TOKEN: "token" } });
    await screen.sees("Waiting for 127.0.0.1");
    await expect.poll(() => held.length, { timeout: 30_000 }).toBe(1);
    held[0].end("[]");
    expect(await screen.exited).toBe(0);
    expect(screen.screen()).toBe("No TLCs.");
  });
});
