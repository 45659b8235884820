import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { arm } from "./support.js";

describe("jobs", () => {
  test.each([{ json: 77 }, { json: { jobId: "77" } }, { headers: { location: "/ARM/v1/action/status/77" } }])(
    "a sync is followed to its end (%j)",
    async (reply) => {
      const statuses = [202, 200];
      const { run, sent } = await arm({
        "GET /topology/sync": { status: 202, ...reply },
        "GET /action/status/{id}": () => ({ status: statuses.shift() }),
      });
      expect((await run("topology sync --node 1,2 -y --json")).json).toEqual({ id: "77", state: "finished" });
      expect(sent()).toEqual(["GET /topology/sync?filter=(id=1;2)", "GET /action/status/77", "GET /action/status/77"]);
    },
  );

  test("waiting can be skipped, and has an end", async () => {
    const { run } = await arm({ "GET /action/status/{id}": { status: 202 } });
    expect((await run("topology sync -y --no-wait -q")).stdout).toBe("77\n");
    const { code, stderr } = await run("topology sync -y --wait-timeout 300ms");
    expect(code).toBe(5);
    expect(stderr).toContain("tlex-arm action wait 77");
  });

  test("an answer with no job in it is printed, with a warning", async () => {
    const { run } = await arm({ "GET /topology/sync": { status: 202, json: { note: "queued" } } });
    const { json, stderr } = await run("topology sync -y --json");
    expect(json).toEqual({ note: "queued" });
    expect(stderr).toContain("named no job");
  });
});

describe("files", () => {
  const bytes = Buffer.from([0x1b, 0x5b, 0xff, 0x00, 0x80]);
  const ini = { "GET /topology/node/{id}/ini": { body: bytes } };

  test("a download goes down a pipe as it is, and overwrites only with --force", async () => {
    const { run, runBuilt, cwd, sent } = await arm(ini);
    expect((await runBuilt("topology node ini 12")).bytes).toEqual(bytes);
    expect([(await run("topology node ini 12 --out body.json --yes")).code, sent().length]).toEqual([2, 1]);
    await run("topology node ini 12 --out body.json --force");
    expect(readFileSync(join(cwd, "body.json"))).toEqual(bytes);
    expect(statSync(join(cwd, "body.json")).mode & 0o777).toBe(0o600);
  });

  test.each([{ body: "<!DOCTYPE html><title>Log in</title>" }, { status: 204 }])(
    "%j replaces no file",
    async (reply) => {
      const { run, cwd } = await arm({ "GET /topology/node/{id}/ini": reply });
      expect((await run("topology node ini 12 --out body.json --force")).code).toBe(1);
      expect(readFileSync(join(cwd, "body.json"), "utf8")).toBe('{"name":"example"}');
    },
  );

  test("on a terminal a download is saved, never shown", async () => {
    const { terminal, cwd } = await arm(ini);
    expect(await terminal("topology node ini 12 --out -").exited).toBe(2);
    expect(await terminal("topology node ini 12").exited).toBe(0);
    expect(readFileSync(join(cwd, "node-12.ini"))).toEqual(bytes);
  });

  test("an upload is a multipart form", async () => {
    const { run, requests, cwd } = await arm();
    await run("server keystore upload 2 --keystore keystore.jks --secret storepass=- -y", { input: "123456\r\n" });
    const form = await new Response(requests[0].bytes, { headers: requests[0].headers }).formData();
    expect(form.get("storepass")).toBe("123456");
    expect(Buffer.from(await form.get("keystore").arrayBuffer())).toEqual(readFileSync(join(cwd, "keystore.jks")));
  });
});
