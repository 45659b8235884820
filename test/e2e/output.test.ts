import { describe, expect, it } from "vitest";
import { serve } from "../support/http.js";
import { runHere } from "../support/in-process.js";
import { terminal } from "../support/terminal.js";

const UUID = "4aa1ace8-32b0-42b6-925a-7d7a33e97859";
const TLCS = [
  { uuid: UUID, identifier: "tlc_0001", type: "TCPStreaming", domain: "test", account: UUID, extra: { n: -1 } },
  {
    uuid: "u2",
    identifier: "=cmd()",
    type: "VLOG\x1b[2J\x9b\n\u202e",
    domain: "a;@b",
    details: { authorization: "vlog-secret" },
  },
];

async function listing(tlcs = TLCS) {
  const { url, requests } = await serve(() => ({ json: tlcs }));
  const env = { TLEX_URL: url, TLEX_TOKEN: "the-token" };
  return { env, requests, list: (...flags) => runHere(["tlcs", "list", ...flags], { env }) };
}

describe("output", () => {
  it("is the service's own JSON, but for credentials", async () => {
    const { list } = await listing();
    expect((await list("--json")).json).toEqual([TLCS[0], { ...TLCS[1], details: { authorization: "********" } }]);
    expect((await list("--format", "ndjson", "--show-secrets")).lines).toEqual(TLCS);
    expect((await list("--quiet")).stdout).toBe("tlc_0001\n=cmd()\n");
    expect((await list("--jq", ".[] | .details.authorization // .extra")).stdout).toBe('{"n":-1}\n********\n');
  });

  it("is CSV that runs no formula", async () => {
    const { stdout } = await (await listing()).list("--format", "csv");
    expect(stdout).toBe(
      "uuid,identifier,type,domain,account,extra.n,details.authorization\n" +
        `${UUID},tlc_0001,TCPStreaming,test,${UUID},-1,\n` +
        `u2,'=cmd(),"VLOG\\u001b[2J\\u009b\n\\u202e","a;@b",,,********\n`,
    );
  });

  it.each([[[]], [["--json"]], [["--jq", ".[].type"]], [["--format", "csv"]]])(
    "lets no control character through with %j",
    async (flags) => {
      const { stdout } = await (await listing()).list(...flags);
      expect(stdout).toContain("VLOG");
      expect(stdout).not.toMatch(/[^\P{Cc}\n]|\u202e/u);
    },
  );

  it("is a plain row a line in a pipe, and coloured only when asked", async () => {
    const many = Array.from({ length: 10_000 }, (_, index) => ({ ...TLCS[0], identifier: `t${index}` }));
    const { list, env } = await listing(many);
    const lines = (await list()).stdout.split("\n");
    expect([lines.length, lines[1]]).toEqual([10_002, `t0          TCPStreaming  test    ${UUID}  ${UUID}`]);
    expect((await runHere(["--color", "tlcs", "list"], { env: { ...env, NO_COLOR: "1" } })).stdout).toContain(
      "\x1b[1m",
    );
  });

  it("fits a terminal, with identifiers whole", async () => {
    const screen = terminal(["tlcs", "list"], { env: (await listing()).env, cols: 72 });
    expect(await screen.exited).toBe(0);
    expect(screen.screen().split("\n")).toEqual([
      expect.stringMatching(/^IDENTIFIER.*UUID$/),
      expect.stringContaining(UUID),
      expect.stringContaining("…"),
    ]);
    expect(screen.raw()).toContain("\x1b[1m");
  });

  it("refuses a bad filter or format before any request", async () => {
    const { list, requests } = await listing();
    for (const flags of [
      ["--jq", ".["],
      ["--format", "pcapng"],
      ["--json", "--format", "csv"],
    ])
      expect((await list(...flags)).code).toBe(2);
    expect(requests).toEqual([]);
    expect(await list("--jq", ".uuid")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("Cannot index array"),
    });
  });
});
