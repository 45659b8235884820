import { existsSync } from "node:fs";
import { expect, it } from "vitest";
import { eventually, run, shell, start } from "../support/cli.js";

it("gives a script one line, commits its faults, and cleans up on SIGTERM", async () => {
  const sandbox = start(["sandbox", "--json", "--tls", "--fault", "reconnect:300ms"]);
  await eventually(() => expect(sandbox.output.lines).toHaveLength(1));
  const { env, caFile, tokens, url } = sandbox.output.json;
  expect([Object.keys(tokens).length, url]).toEqual([8, expect.stringMatching(/^https:\/\/127.0.0.1:\d+\/api\/v1$/)]);
  expect(await run(["stream", "tail", "--all", "--no-reconnect"], { env })).toMatchObject({
    code: 5,
    stderr: expect.stringContaining("asked to reconnect"),
  });
  expect(await run(["sandbox", "--port", new URL(url).port])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("already in use"),
  });
  expect([(await sandbox.stop("SIGTERM")).code, existsSync(caFile)]).toEqual([0, false]);
});

it("refuses a defect for a TLC that it does not have", async () => {
  expect(await run(["sandbox", "--defect", "NLZH0026=clock"])).toMatchObject({
    code: 4,
    stderr: expect.stringContaining("not registered"),
  });
});

it("prints settings that work as they are pasted, TLS streams included", async () => {
  const sandbox = start(["sandbox", "--tlcs", "5"]);
  await eventually(() => expect(sandbox.output.stdout).toContain("TLEX_CA_FILE"));
  const { stdout } = await shell(`${sandbox.output.stdout}tlex stream tail --tlc 7919000a --security tls --count 1 -q`);
  expect(stdout).toBe("7919000a\n");
  expect((await sandbox.stop()).code).toBe(0);
});
