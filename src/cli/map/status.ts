import { Analysis, PRESENT } from "../../analysis/analysis.js";
import { listSome } from "../../kit/values/text.js";
import { isoTime } from "../../records/event.js";
import { plainTlc } from "../check/document.js";
import { analysisOptions } from "../check/flags.js";
import { type Gist, worstFirst } from "../check/verdict.js";
import type { TlexContext } from "../context.js";
import type { ScreenFlags } from "../screens/flags.js";
import { presentVerdict } from "../screens/health.js";
import { openSource } from "../source/open.js";
import { type Feature, featureCollection, pointFeature } from "./geojson.js";

/** Longer than the default limit on silence, so that a silent TLC shows as one. */
const LIVE_WATCH_MS = 15_000;

/** `stream top --format geojson`: each TLC as a point, with its status at the end of the run. */
export async function printStatusMap(ctx: TlexContext, flags: ScreenFlags): Promise<void> {
  const analysis = new Analysis({ ...(await analysisOptions(ctx, flags)), ...PRESENT });
  const duration = flags.duration ?? (flags.input ? undefined : LIVE_WATCH_MS);
  const source = await openSource(ctx, { ...flags, duration }, { forAnalysis: true });
  const from = Date.now();
  for await (const batch of source) for (const item of batch) analysis.add(item);
  if (source.live) analysis.liveRun = { from, until: Date.now() };
  analysis.finish(source.tlcs);

  const now = analysis.now ?? Date.now();
  const verdicts = [...analysis.tlcs.values()].map((tlc) => presentVerdict(analysis, tlc, now)).sort(worstFirst);
  const features = verdicts.map((verdict) => statusFeature(verdict, now));
  const unplaced = features.filter(({ geometry }) => !geometry).map(({ properties }) => String(properties.tlc));
  if (unplaced.length > 0) ctx.log.warn(`No MAPEM gives a position for ${listSome(unplaced)}, so there is no point.`);
  for (const piece of featureCollection([features])) await ctx.out.write(piece);
}

/** The properties are flat, because a GIS cannot style or filter by nested ones. */
function statusFeature(verdict: Gist, now: number): Feature {
  const { map, topology } = verdict.tlc;
  const { position } =
    [...map.intersections, ...(topology?.map.intersections ?? [])].find((each) => each.position) ?? {};
  const { tlc, name, streets, status, lastSeen, spatemsPerSecond, latencyMs } = plainTlc(verdict, now);
  return pointFeature(position, {
    kind: "tlc",
    tlc,
    name,
    streets,
    status,
    rules: verdict.findings.map(({ rule }) => rule).join(", "),
    message: verdict.findings[0]?.message ?? null,
    time: isoTime(now),
    lastSeen,
    spatemsPerSecond,
    latencyP95Ms: latencyMs?.p95 ?? null,
  });
}
