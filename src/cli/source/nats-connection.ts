import type { NatsConnection } from "@nats-io/transport-node";
import { UnreachableError, UsageError } from "../../kit/errors.js";
import { readCertificates } from "../../kit/http/trust.js";
import { readText } from "../../kit/input/read.js";
import { sleep } from "../../kit/timers.js";
import { Backoff } from "../../stream/backoff.js";
import { connectToNats, type NatsAccess } from "../../stream/nats/connect.js";
import type { TlexContext } from "../context.js";
import type { SourceFlags } from "./flags.js";

const MOST_KEY_BYTES = 64 * 1024;

export interface NatsFiles {
  natsCreds?: string;
  natsCert?: string;
  natsKey?: string;
}

/** Connects to NATS until the command ends. With `--keep-going` it waits for a server that is away, up to `--duration`. */
export async function openNats(
  ctx: TlexContext,
  servers: string[],
  flags: NatsFiles & Pick<SourceFlags, "keepGoing" | "duration">,
): Promise<NatsConnection> {
  const access = await natsAccess(ctx, servers, flags);
  const deadline = performance.now() + (flags.duration ?? Number.POSITIVE_INFINITY);
  const backoff = new Backoff();
  for (let told = ""; ; await sleep(Math.min(backoff.next(), deadline - performance.now()))) {
    try {
      const connection = await connectToNats(access);
      ctx.defer(() => connection.close());
      return connection;
    } catch (error) {
      const mayPass = error instanceof UnreachableError && !error.code.startsWith("tls");
      if (!flags.keepGoing || !mayPass || performance.now() >= deadline) throw error;
      if (error.message !== told) ctx.log.warn(`Waiting for NATS. ${error.message}.`);
      told = error.message;
    }
  }
}

async function natsAccess(ctx: TlexContext, servers: string[], files: NatsFiles): Promise<NatsAccess> {
  const { env } = ctx.io;
  const { natsCreds = env.NATS_CREDS, natsCert = env.NATS_CERT, natsKey = env.NATS_KEY } = files;
  if (!natsCert !== !natsKey) {
    throw new UsageError("--nats-cert and --nats-key go together", { hint: "So do NATS_CERT and NATS_KEY." });
  }
  const read = async (path: string | undefined, what: string): Promise<string | undefined> =>
    path ? readText({ path, what, mostBytes: MOST_KEY_BYTES }) : undefined;
  const { NATS_USER: user, NATS_PASSWORD: password, NATS_TOKEN: token } = env;
  for (const secret of [password, token]) ctx.log.protect(secret ?? "");
  const caFile = ctx.given("caFile");
  return {
    servers,
    user,
    password,
    token,
    creds: await read(natsCreds, "the NATS credentials"),
    cert: await read(natsCert, "the client certificate"),
    key: await read(natsKey, "the client key"),
    ca: caFile && (await readCertificates(caFile)),
    timeoutMs: ctx.flags.timeout,
  };
}
