import { spawn } from "node:child_process";
import { createServer } from "node:net";
import { describe, expect, it } from "vitest";
import { eventually, watch } from "../support/cli.js";
import { listen } from "../support/http.js";
import { exchange, fileWith } from "../support/sandbox.js";

const TAIL = ["stream", "tail", "--tlc", "NLZH0023", "--type", "spatem", "--json", "--stream-proxy"];

async function tinyproxy(settings = "") {
  const probe = createServer();
  const port = await listen(probe);
  probe.close();
  const config = fileWith(`Listen 127.0.0.1\nPort ${port}\nLogLevel Info\n${settings}\n`);
  const launch = async () => {
    const proxy = watch(spawn("tinyproxy", ["-d", "-c", config]));
    await eventually(() => expect(proxy.output.stdout).toContain("Accepting connections"));
    return proxy;
  };
  return { address: `127.0.0.1:${port}`, launch, ...(await launch()) };
}

describe("--stream-proxy through tinyproxy", () => {
  it.each(["none", "tls"])("carries a stream with security %s, after a login", async (security) => {
    const [sandbox, proxy] = [await exchange(), await tinyproxy("BasicAuth jan secret")];
    const args = [...TAIL, "--count", "5", "--security", security, "--ca-file", await sandbox.caFile()];
    const { code, lines } = await sandbox.run(args, { env: { HTTPS_PROXY: `http://jan:secret@${proxy.address}` } });
    expect([code, lines.length]).toEqual([0, 5]);
    expect(proxy.output.stdout).toContain(`CONNECT 127.0.0.1:${sandbox.streamPort}`);
  });

  it("reconnects when the proxy restarts", async () => {
    const [sandbox, proxy] = [await exchange(), await tinyproxy()];
    const tail = sandbox.start([...TAIL, "--events"], { env: { HTTPS_PROXY: proxy.address } });
    await eventually(() => expect(tail.output.stdout).toContain("SPATEM"));
    await proxy.stop("SIGKILL");
    await proxy.launch();
    await eventually(() => expect(tail.output.stdout).toMatch(/"event":"gap".*SPATEM/s));
    expect((await tail.stop()).code).toBe(0);
  });

  it.each([
    ["BasicAuth jan secret", /wants a login"/],
    ["ConnectPort 443", /HTTP 403\).*port 443 only/],
  ])("says why a proxy with %s refuses", async (settings, reason) => {
    const [sandbox, proxy] = [await exchange(), await tinyproxy(settings)];
    const refused = await sandbox.run(TAIL, { env: { HTTPS_PROXY: proxy.address } });
    expect([refused.code, refused.stderr]).toEqual([5, expect.stringMatching(reason)]);
  });

  it("needs a proxy to be set", async () => {
    expect(await (await exchange()).run(TAIL)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("HTTPS_PROXY"),
    });
  });
});
