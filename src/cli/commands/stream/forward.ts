import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { UsageError } from "../../../kit/errors.js";
import { readText } from "../../../kit/input/read.js";
import { command, withOptions } from "../../../kit/program/define.js";
import { quote } from "../../../kit/values/text.js";
import type { NatsAccess } from "../../../stream/nats/connect.js";
import type { TlexContext } from "../../context.js";
import { type SourceFlags, sourceOptions } from "../../source/flags.js";
import { showProgress } from "../../text/progress.js";
import { type PrintFlags, printOptions, printOptionsOf } from "./print-flags.js";

const MOST_KEY_BYTES = 64 * 1024;

interface NatsFlags {
  to: string[];
  natsCreds?: string;
  natsCert?: string;
  natsKey?: string;
}

export function forwardCommand(ctx: TlexContext): CommandUnknownOpts {
  const text = {
    summary: "Hand the records to NATS JetStream",
    details:
      "Each record goes to tlex.<tlc>.<type> and is published again, with the same message id, until it is acknowledged. NATS_USER and NATS_PASSWORD, or NATS_TOKEN, are read from the environment. --ca-file is trusted for NATS too.",
    examples: [
      "tlex stream forward --all --to nats://127.0.0.1:4222",
      "tlex stream forward --input captures/ --to nats://127.0.0.1:4222 --no-decode",
    ],
  };
  return withOptions<SourceFlags & PrintFlags>(command("forward", text), [
    ...sourceOptions({ input: true }),
    ...printOptions(),
  ])
    .optionsGroup("NATS:")
    .requiredOption("--to <url>", "nats://host:port or tls://host:port; comma-separated for a cluster", parseServers)
    .option("--subject-prefix <prefix>", "the first part of each subject", parsePrefix, "tlex")
    .option("--nats-creds <file>", "authenticate with a .creds file")
    .option("--nats-cert <file>", "present this client certificate")
    .option("--nats-key <file>", "the key of that certificate")
    .action(async (flags) => {
      const [{ Forwarder }, { openSource }] = await Promise.all([
        import("../../../stream/nats/forwarder.js"),
        import("../../source/open.js"),
      ]);
      const forwarder = await Forwarder.open(await natsAccess(ctx, flags), {
        ...printOptionsOf(flags),
        prefix: flags.subjectPrefix,
        onNotice: (notice) => ctx.log.warn(notice),
      });
      ctx.defer(() => forwarder.close());
      // The library makes two errors for each publish, in case it fails, and their stack traces take half of our time.
      if (!ctx.flags.verbose) Error.stackTraceLimit = 0;
      const source = await openSource(ctx, flags);
      forwarder.giveUpAfter(source.stopped);
      const finish = showProgress(ctx, source, (totals) => `Forwarded ${totals}`);
      try {
        for await (const batch of source) await forwarder.write(batch);
      } finally {
        await forwarder.flush();
      }
      await finish({ ...source.totals, ...forwarder.totals });
    });
}

function parseServers(text: string): string[] {
  if (text.includes("@")) {
    throw new UsageError("the URL may not hold credentials", {
      hint: "Set NATS_USER and NATS_PASSWORD, or NATS_TOKEN.",
    });
  }
  const servers = text.split(",").map((server) => server.trim());
  const other = servers.find((server) => !/^(nats|tls):\/\/[^/?#\s]+\/?$/.test(server) || !URL.canParse(server));
  if (other === undefined) return servers;
  throw new UsageError(`${quote(other)} is not a NATS address`, {
    hint: 'Write nats://host:4222. For Kafka, pipe "tlex stream tail --json" to kcat.',
  });
}

function parsePrefix(text: string): string {
  if (/^[\w-]+(\.[\w-]+)*$/.test(text)) return text;
  throw new UsageError(`${quote(text)} cannot start a subject`, {
    hint: "Use letters, digits and dashes, with dots between parts.",
  });
}

async function natsAccess(ctx: TlexContext, { to, natsCreds, natsCert, natsKey }: NatsFlags): Promise<NatsAccess> {
  if ((natsCert === undefined) !== (natsKey === undefined))
    throw new UsageError("--nats-cert and --nats-key go together");
  const read = async (path: string | undefined, what: string): Promise<string | undefined> =>
    path && readText({ path, what, mostBytes: MOST_KEY_BYTES });
  const { NATS_USER: user, NATS_PASSWORD: password, NATS_TOKEN: token } = ctx.io.env;
  for (const secret of [password, token]) ctx.log.protect(secret ?? "");
  const caFile = ctx.given("caFile");
  return {
    servers: to,
    user,
    password,
    token,
    creds: await read(natsCreds, "the NATS credentials"),
    cert: await read(natsCert, "the client certificate"),
    key: await read(natsKey, "the client key"),
    ca: caFile && (await (await import("../../../kit/http/trust.js")).readCertificates(caFile)),
    timeoutMs: ctx.flags.timeout,
  };
}
