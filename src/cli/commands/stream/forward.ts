import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { command, withOptions } from "../../../kit/program/define.js";
import type { TlexContext } from "../../context.js";
import { DEFAULT_PREFIX, parsePrefix, parseServers } from "../../input/nats.js";
import { type SourceFlags, sourceOptions } from "../../source/flags.js";
import { type PrintFlags, printOptions, printOptionsOf } from "./print-flags.js";

export function forwardCommand(ctx: TlexContext): CommandUnknownOpts {
  const text = {
    summary: "Hand the records to NATS JetStream",
    details:
      "Each record goes to tlex.<tlc>.<type> and is published again, with the same message id, until it is acknowledged. Other commands read them with --input nats://. With --events, such a reader also knows when the forwarder has stopped, and keeps the maps. NATS_USER and NATS_PASSWORD, or NATS_TOKEN, are read from the environment. --ca-file is trusted for NATS too.",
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
    .option("--subject-prefix <prefix>", "the first part of each subject", parsePrefix, DEFAULT_PREFIX)
    .option("--nats-creds <file>", "authenticate with a .creds file")
    .option("--nats-cert <file>", "present this client certificate")
    .option("--nats-key <file>", "the key of that certificate")
    .action(async (flags) => {
      await (await import("../../actions/forward.js")).forward(ctx, flags, printOptionsOf(flags));
    });
}
