import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { type ConnectionOptions, connect as connectTls } from "node:tls";
import { expect, onTestFinished, vi } from "vitest";
import type { Role } from "../../src/sandbox/roles.js";
import { type Sandbox, type SandboxOptions, startSandbox } from "../../src/sandbox/sandbox.js";

import { frame, hex, splitFrames } from "../support/wire.js";

export const until = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 20_000, interval: 5 });

/** A 0x05 datagram with a monitor envelope. */
export function unwrap(datagram: Buffer) {
  const times = 22 + datagram.readUInt32BE(18);
  return {
    tlc: datagram.toString("latin1", 1, 9),
    outerType: datagram[9],
    origin: Number(datagram.readBigUInt64BE(10)),
    publisher: datagram.toString("latin1", 22, times),
    published: Number(datagram.readBigUInt64BE(times)),
    sent: Number(datagram.readBigUInt64BE(times + 8)),
    payloadType: datagram[times + 16],
    payload: datagram.subarray(times + 17),
  };
}

export class Client {
  version?: number;
  datagrams: Buffer[] = [];
  /** What follows the last sound frame. */
  rest = Buffer.alloc(0);
  closed: Promise<unknown>;

  constructor(
    readonly socket: Socket,
    readonly token: string,
  ) {
    this.closed = new Promise((resolve) => socket.on("close", resolve));
    socket.on("error", () => socket.destroy());
    socket.on("data", (chunk: Buffer) => {
      const { datagrams, rest } = splitFrames(
        Buffer.concat([this.rest, this.version === undefined ? chunk.subarray(1) : chunk]),
      );
      this.version ??= chunk[0];
      this.datagrams.push(...datagrams);
      this.rest = rest;
    });
    socket.write(Buffer.concat([hex("01"), frame(hex("01"), token)]));
    onTestFinished(() => void socket.destroy());
  }

  of(type: number): Buffer[] {
    return this.datagrams.filter((datagram) => datagram[0] === type);
  }

  async receive(type: number, count = 1): Promise<Buffer[]> {
    await until(() => expect(this.of(type).length).toBeGreaterThanOrEqual(count));
    return this.of(type);
  }
}

const ADMINS = { Monitor: "MONITOR_ADMIN", Broker: "BROKER_ADMIN", TLC: "TLC_ADMIN" } as const;
type SessionType = keyof typeof ADMINS;

export class Bench {
  constructor(readonly sandbox: Sandbox) {}

  /** `who` is a role, or a token. */
  async call(who: Role | (string & {}), method: string, path: string, body?: unknown) {
    const response = await fetch(this.sandbox.url + path, {
      method,
      headers: { "X-Authorization": this.sandbox.tokens[who as Role] ?? who, "Content-Type": "application/json" },
      body: typeof body === "string" ? body : JSON.stringify(body),
    });
    const text = await response.text();
    return { status: response.status, headers: response.headers, body: (text ? JSON.parse(text) : undefined) as any };
  }

  /** A single identifier, not in a list, asks for a singleplex session. */
  create(type: SessionType, tlcs: string[] | string, securityMode = "NONE", who: string = ADMINS[type]) {
    const [protocol, scope] = Array.isArray(tlcs)
      ? ["TCPStreaming_Multiplex", { tlcIdentifiers: tlcs }]
      : ["TCPStreaming_Singleplex", { tlcIdentifier: tlcs }];
    return this.call(who, "POST", "/sessions", { domain: "test", type, protocol, details: { securityMode, ...scope } });
  }

  dial(token: string): Client {
    return new Client(connect(this.sandbox.streamPort, "127.0.0.1"), token);
  }

  async dialTls(token: string, options: ConnectionOptions = {}): Promise<Client> {
    const ca = await this.sandbox.certificate();
    const socket = connectTls({ host: "127.0.0.1", port: this.sandbox.streamPort, ca, ...options });
    await once(socket, "secureConnect");
    return new Client(socket, token);
  }

  /** A connected session. The first timestamps request shows that its token was taken. */
  async open(type: SessionType, tlcs: string[] | string, securityMode = "NONE"): Promise<Client> {
    const { token } = (await this.create(type, tlcs, securityMode)).body;
    const client = securityMode === "NONE" ? this.dial(token) : await this.dialTls(token);
    await client.receive(0x06);
    return client;
  }

  async log(token: string) {
    return (await this.call("MONITOR_ADMIN", "GET", `/sessionlogs/${token}`)).body;
  }

  endReason(token: string): Promise<string> {
    return until(async () => {
      const { endReason } = await this.log(token);
      expect(endReason).not.toBeNull();
      return endReason;
    });
  }
}

export async function start(options: SandboxOptions = {}): Promise<Bench> {
  const sandbox = await startSandbox({ simulate: false, ...options });
  onTestFinished(() => sandbox.close());
  return new Bench(sandbox);
}
