// Checks of profiles and of `decode` that each start several processes.
import { expect, it } from "vitest";
import { KNOWN } from "../its/support.js";
import { run, scratch, shell } from "../support/cli.js";
import { exchange, fileWith } from "../support/sandbox.js";
import { SPATEM } from "../support/wire.js";

it("profiles all survive concurrent writers", async () => {
  const env = { ...(await exchange({ simulate: false })).env, TLEX_CONFIG_DIR: scratch() };
  const names = ["a", "b", "c", "d", "e", "f", "g", "h"];
  await Promise.all(names.map((name) => run(["login", "--profile", name], { env })));
  expect((await run(["profiles", "list", "-q"], { env })).stdout.trim().split("\n").sort()).toEqual(names);
});

it.each(["base64 $f", "od -An -v -tx1 $f", "od -An -v -tx1 -w30 $f | tr -d ' '"])(
  "decode joins the lines of %s",
  async (wrap) => {
    const [bytes] = KNOWN.map(({ bytes }) => bytes).sort((a, b) => b.length - a.length);
    const [longest, short] = [bytes.toString("hex"), SPATEM.toString("hex")];
    const { code, lines } = await shell(
      `f=${fileWith(bytes)}; (${wrap}; echo ${short}; ${wrap}) | tlex decode --json --raw`,
    );
    expect([code, lines.map(({ payload }) => payload)]).toEqual([0, [longest, short, longest]]);
  },
);
