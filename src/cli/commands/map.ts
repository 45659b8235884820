import { type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import { command, oneOf, withOptions } from "../../kit/program/define.js";
import type { TlexContext } from "../context.js";
import { fileOptions } from "../input/file-flags.js";
import { periodOptions } from "../input/period.js";
import { selectionOptions } from "../input/selection-flags.js";
import type { DiffFlags } from "../map/diff.js";
import { LISTS } from "../map/lists.js";
import type { ShowFlags } from "../map/show.js";
import { inputOption, sourceOptions } from "../source/flags.js";

/** Flags of a stream that mean nothing when only its map is wanted. */
const STREAM_ONLY = ["--type", "--count", "--speed", "--follow", "--metrics", "--refresh", "--buffer"];

export function members(ctx: TlexContext): CommandUnknownOpts[] {
  return [showCommand(ctx), diffCommand(ctx)];
}

function showCommand(ctx: TlexContext): CommandUnknownOpts {
  const text = {
    summary: "List the lanes, connections, signal groups and conflicts of a TLC",
    details:
      "The map comes from the live stream, from captures (the last MAPEM in the period), or from files that hold a MAPEM or a topology (ITF). On the live stream, the command waits up to --duration (default: 10s) for the MAPEMs. With --format geojson it prints the map for QGIS.",
    examples: [
      "tlex map show --tlc NLZH0023",
      "tlex map show --input captures/ --format geojson > lanes.geojson",
      "tlex map show topology.xml --list conflicts --format csv",
    ],
    extraFormats: ["geojson"],
  };
  const options = [
    new Option("--list <list>", `only one of ${LISTS.join(", ")}; CSV gives lanes by default`).argParser(oneOf(LISTS)),
    ...sourceOptions({ input: true }).filter(({ long = "" }) => !STREAM_ONLY.includes(long)),
  ];
  return withOptions<ShowFlags>(command("show", text), options)
    .argument("[file...]", "a MAPEM, a topology or a capture; - for stdin")
    .action(async (files, flags) => (await import("../map/show.js")).showMaps(ctx, files, flags));
}

function diffCommand(ctx: TlexContext): CommandUnknownOpts {
  const text = {
    summary: "Say in words how two maps differ, or how a map changed",
    details:
      "Each of the two files holds a MAPEM, a topology (ITF) or a capture, whose last MAPEM is used. With --input instead of two files, the command lists each change of a MAPEM in the period.",
    examples: ["tlex map diff topology.xml captures/", "tlex map diff --input captures/ --json"],
  };
  const options = [
    new Option("--exit-code", "exit with 6 if there is a difference"),
    inputOption(),
    ...periodOptions(),
    ...selectionOptions(),
    ...fileOptions(),
  ];
  return withOptions<DiffFlags>(command("diff", text), options)
    .argument("[before]", "the older or approved map")
    .argument("[after]", "the newer map")
    .action(async (before, after, flags) => (await import("../map/diff.js")).diff(ctx, before, after, flags));
}
