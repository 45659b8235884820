import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { UsageError } from "../../kit/errors.js";
import { command, listOf, oneOf } from "../../kit/program/define.js";
import { parseDuration } from "../../kit/values/duration.js";
import { wholeNumber } from "../../kit/values/numbers.js";
import { quote } from "../../kit/values/text.js";
import { DEFECTS, type Defect, type DefectName } from "../../sandbox/defects.js";
import { FAULTS, type Fault, type FaultName } from "../../sandbox/faults.js";
import { SPAT_RATES } from "../../sandbox/spat-rate.js";
import type { TlexContext } from "../context.js";
import { SHELLS } from "../text/shell-settings.js";

const MOST_TLCS = 20_000;

export function sandboxCommand(ctx: TlexContext): CommandUnknownOpts {
  const described = (table: Record<string, { description: string }>): string =>
    Object.entries(table)
      .map(([name, { description }]) => `  ${name.padEnd(21)}${description}`)
      .join("\n");
  return command("sandbox", {
    summary: "Run a local exchange with simulated intersections",
    details: `The sandbox listens on loopback, prints the settings for connecting to it, and runs until Ctrl-C.\n\nFaults:\n${described(FAULTS)}\n\nDefects:\n${described(DEFECTS)}`,
    examples: [
      "tlex sandbox",
      "tlex sandbox --tlcs 1236 --tls --json",
      "tlex sandbox --fault reconnect:30s --defect NLZH0024=clock",
      "tlex sandbox --spat on-change --defect NLZH0025=conflicting-greens",
    ],
  })
    .option("--tlcs <n>", "how many intersections (default: 3)", wholeNumber(1, MOST_TLCS))
    .option("--seed <n>", "decides the intersections, their traffic and the tokens", wholeNumber(0, 2 ** 32 - 1))
    .option("--port <port>", "the port of the REST API (default: any free one)", wholeNumber(0, 65_535))
    .option("--stream-port <port>", "the port of the streams (default: any free one)", wholeNumber(0, 65_535))
    .option(
      "--shell <shell>",
      "print the settings for bash, powershell or cmd (default: the one in use)",
      oneOf(SHELLS, { zsh: "bash", fish: "bash", sh: "bash", pwsh: "powershell" }),
    )
    .option("--tls", "serve the API over https, which makes TLS the default for streams too")
    .option("--fault <name[:every[:for]]>", "misbehave now and then, such as reset:30s; repeatable", listOf(parseFault))
    .option("--defect <tlc=name>", "give an intersection a defect; repeatable", listOf(parseDefect))
    .option("--spat <when>", "10hz (the default), or on-change with a repeat every 10 s", oneOf(SPAT_RATES))
    .action(async ({ fault, defect, ...options }) => {
      const { runSandbox } = await import("../actions/sandbox.js");
      await runSandbox(ctx, { ...options, faults: fault, defects: defect });
    });
}

function parseFault(text: string): Fault {
  const [name = "", every, lasting] = text.split(":");
  return {
    name: oneOf(Object.keys(FAULTS) as FaultName[])(name),
    everyMs: every === undefined ? undefined : parseDuration(every),
    forMs: lasting === undefined ? undefined : parseDuration(lasting),
  };
}

function parseDefect(text: string): Defect {
  const [tlc, name] = text.split("=");
  if (!tlc || !name)
    throw new UsageError(`${quote(text)} is not a TLC and a defect`, { hint: "Write it like NLZH0024=clock." });
  return { tlc, name: oneOf(Object.keys(DEFECTS) as DefectName[])(name) };
}
