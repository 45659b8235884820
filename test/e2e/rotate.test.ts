import { describe, expect, it } from "vitest";
import { scratch, shell } from "../support/cli.js";
import { serve } from "../support/http.js";
import { runHere } from "../support/in-process.js";
import { exchange } from "../support/sandbox.js";

/** A sandbox behind a server that can fail some of its requests. */
async function rotation(fails = () => false) {
  const sandbox = await exchange({ simulate: false });
  const { url, requests } = await serve(async ({ method, target, headers, body }) => {
    const token = headers["x-authorization"];
    if (fails({ method, isNew: token !== sandbox.token })) return { status: 500, json: { message: "broken" } };
    const answer = await fetch(new URL(target, sandbox.url), {
      method,
      headers: { "x-authorization": token },
      body: body || undefined,
    });
    return { status: answer.status, body: await answer.text() };
  });
  const works = async (token) => (await fetch(`${sandbox.url}/tlcs`, { headers: { "x-authorization": token } })).ok;
  const env = { TLEX_URL: url, TLEX_TOKEN: sandbox.token };
  return { ...sandbox, env, requests, works, rotate: (...flags) => runHere(["tokens", "rotate", ...flags], { env }) };
}

describe("tokens rotate", () => {
  it("proves the new token and stores it in the profile before it deletes the old", async () => {
    const { env, token, works, requests } = await rotation();
    const home = { TLEX_CONFIG_DIR: scratch() };
    await runHere(["login"], { env: { ...env, ...home } });
    const { code, json } = await runHere(["tokens", "rotate", "--yes", "--json"], { env: home });
    expect([code, await works(json.token), await works(token)]).toEqual([0, true, false]);
    expect(requests.slice(-2).map(({ method, headers }) => [method, headers["x-authorization"]])).toEqual([
      ["GET", json.token],
      ["DELETE", token],
    ]);
    expect((await runHere(["tlcs", "list"], { env: home })).code).toBe(0);
  });

  it("asks first, unless the old one is kept", async () => {
    const { rotate, token, works } = await rotation();
    expect((await rotate()).code).toBe(2);
    const { json, stderr } = await rotate("--keep-old", "--json");
    expect([await works(json.token), await works(token)]).toEqual([true, true]);
    expect(stderr).toMatch(/came from TLEX_TOKEN[\s\S]*tlex tokens delete /);
  });

  it.each([
    ["the create", ({ method }) => method === "POST", /The old token \S+ still works/, 0],
    ["the proof", ({ isNew }) => isNew, /failed its test and was deleted again. The old token \S+ still works/, 0],
    ["the delete", ({ method }) => method === "DELETE", /The new token \S+ works.*tlex tokens delete/, 1],
  ])("leaves a working token when %s fails, and says which", async (_, fails, state, added) => {
    const { rotate, token, works, client } = await rotation(fails);
    const before = (await client.tokens.list()).length;
    expect(await rotate("--yes")).toMatchObject({ code: 1, stderr: expect.stringMatching(state) });
    expect([await works(token), (await client.tokens.list()).length]).toEqual([true, before + added]);
  });

  it("keeps the old token when the new one would reach nobody", async () => {
    const { rotate, env, token, works } = await rotation();
    expect((await rotate("--yes", "--jq", ".uuid")).code).toBe(2);
    expect(await shell("tlex tokens rotate --yes >/dev/null", { env })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("thrown away"),
    });
    const closed = await shell("tlex tokens rotate --yes | true", { env });
    expect([closed.code, await works(token)]).toEqual([1, true]);
    expect(closed.stderr).toContain("was not handed over");
  });
});
