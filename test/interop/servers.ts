import { spawn } from "node:child_process";
import { createServer } from "node:net";
import { expect } from "vitest";
import { eventually, scratch, watch } from "../support/cli.js";
import { listen } from "../support/http.js";

export async function natsServer(flags = ["-js"]) {
  const probe = createServer();
  const port = await listen(probe);
  probe.close();
  const kept = scratch();
  const launch = async (store = kept) => {
    const args = ["-a", "127.0.0.1", "-p", String(port), "-sd", store, ...flags];
    const server = watch(spawn("nats-server", args, { env: { PATH: `${process.env.PATH}:/usr/sbin` } }));
    await eventually(() => expect(server.output.stderr).toContain("Server is ready"));
    return server;
  };
  return { url: `nats://127.0.0.1:${port}`, launch, server: await launch() };
}

/** librdkafka's own stand-in for a broker, which speaks Kafka's protocol on a loopback port. Returns its address. */
export async function kafkaBroker() {
  const host = watch(
    spawn("kcat", ["-C", "-b", "127.0.0.1:1", "-t", "keep", "-X", "test.mock.num.brokers=1", "-d", "mock"]),
  );
  return eventually(() => /bootstrap.servers=(127.0.0.1:\d+)/.exec(host.output.stderr)[1]);
}
