import type { Finding } from "../../analysis/analysis.js";
import type { Occurrence } from "../../analysis/evidence.js";
import { DEFINITIONS, type Rule } from "../../analysis/rules/index.js";
import type { Tlc } from "../../analysis/timeline/tlc.js";
import { intersectionKey } from "../../its/signals.js";
import { formatCount } from "../../kit/values/text.js";
import { formatClock } from "../../kit/values/time.js";
import type { GroupRef } from "../../map/conflicts.js";
import type { TlcMap } from "../../map/tlc-map.js";
import { inWords } from "../text/vocabulary.js";
import type { Period } from "./axis.js";
import { badge, figure, formatWithin } from "./frame.js";
import { type Content, html, type Markup } from "./markup.js";
import { phaseDiagram } from "./phases.js";
import { mapPlan } from "./plan.js";

interface FindingOptions {
  anchor: string;
  /** The period of the whole check. */
  period: Period;
  /** Without drawings, which keeps a large page small, only the first example is given. */
  isDrawn: boolean;
}

/** One finding with the evidence that a supplier needs: what the rule asks, and each example drawn in its context. */
export function findingSection(tlc: Tlc, finding: Finding, { anchor, period, isDrawn }: FindingOptions): Markup {
  const { rule, severity, message, evidence } = finding;
  const examples = evidence.examples.slice(0, isDrawn ? undefined : 1);
  const pairs = examples.map((example) => String(example.groups?.map(({ id, name }) => `${id} ${name}`)));
  const items = examples.map((example, index) => {
    const isNewPair = pairs.indexOf(pairs[index] ?? "") === index;
    const plan = isDrawn && rule === "conflicting-greens" && isNewPair && conflictPlan(tlc, example);
    const story = html`${describeExample(tlc, example, period)}
      ${isDrawn && sceneDiagram(tlc, example, markOf(example, rule), period, index === 0 || !!plan)}`;
    return html`<li>${plan ? html`<div class="pair"><div>${story}</div>${plan}</div>` : story}</li>`;
  });
  const summary = DEFINITIONS.find(({ name }) => name === rule)?.summary;
  const extent = `from ${formatWithin(period, evidence.first)} to ${formatWithin(period, evidence.last)}`;
  return html`<section class="finding" id="${anchor}">
    <h3>${badge(severity, rule)} ${message}</h3>
    <p class="note">The rule finds: ${summary}. Count: ${formatCount(evidence.count)}, ${extent}.</p>
    <ol>${items}</ol>
  </section>`;
}

/** What a plan shows: the MAPEM, or without one the approved topology. */
export function mapToDraw({ map, topology }: Tlc): TlcMap {
  return map.intersections.length > 0 ? map : (topology?.map ?? map);
}

/** The names of a TLC's signal groups, for a plan. */
export function groupNames(tlc: Tlc): (group: GroupRef) => string | undefined {
  return ({ intersection, group }) => tlc.intersection(intersection.id)?.groups.get(group)?.name;
}

function describeExample(tlc: Tlc, example: Occurrence, period: Period): Markup {
  const { time, until = time, groups = [], request, announced, happened } = example;
  const exactly = (moment: number): string => formatWithin(period, moment) + formatClock(moment).slice(-4);
  const places = new Set([example.intersection, request?.intersection, ...groups.map((each) => each.intersection.id)]);
  const keys = new Set([...places].flatMap((place) => (place ? intersectionKey(place) : [])));
  const subjects = [
    tlc.intersections.length > 1 && keys.size > 0 && `intersection ${[...keys].join(" and ")}`,
    ...groups.map(({ id, name }) =>
      [`#${id}`, `${id}`].includes(name) ? `signal group ${id}` : `group ${name} (signalGroup ${id})`,
    ),
    request && `${inWords(request.kind)} ${request.vehicle}${request.route ? ` of line ${request.route}` : ""}`,
    request && `request ${request.id} on ${request.inbound}`,
  ];
  return html`<p><b>${exactly(time)}${until > time && ` to ${exactly(until)}`}</b> <span class="note">${subjects.filter(Boolean).join(", ")}</span></p>
    <dl>${announced && html`<dt>Said or expected<dd>${announced}`}<dt>Happened<dd>${happened}</dl>`;
}

/** For a broken prediction, the stretch between the announced end and the moment that proved it wrong. */
function markOf({ time, until = time, worstMs = 0 }: Occurrence, rule: Rule): Period {
  const announced = rule === "broken-prediction" ? time - worstMs : time;
  return { from: Math.min(time, announced), until: Math.max(until, announced) };
}

/** Unless `showsAll`, it leaves out the groups that the example is not about. */
function sceneDiagram(tlc: Tlc, example: Occurrence, marked: Period, period: Period, showsAll: boolean): Content {
  const { scene, request } = example;
  if (!scene) return undefined;
  const involved = example.groups ?? (request?.group ? [request.group] : []);
  const all = scene.groups.map(({ intersection, signalGroup, name, phases }) => ({
    name: tlc.intersections.length > 1 ? `${intersection.id}: ${name}` : name,
    phases,
    isMarked: involved.some(
      (group) => group.id === signalGroup && intersectionKey(group.intersection.id) === intersectionKey(intersection),
    ),
  }));
  const rows = showsAll || !all.some(({ isMarked }) => isMarked) ? all : all.filter(({ isMarked }) => isMarked);
  if (rows.every(({ phases }) => phases.length === 0)) return undefined;
  const shown = { from: Math.max(scene.from, period.from), until: Math.min(scene.until, period.until) };
  return phaseDiagram(rows, shown, marked);
}

function conflictPlan(tlc: Tlc, { groups = [] }: Occurrence): Markup | undefined {
  const map = mapToDraw(tlc);
  const [a, b] = groups.map((group): GroupRef | undefined => {
    const intersection = map.intersection(group.intersection.id);
    return intersection && { intersection, group: group.id };
  });
  const caption = `The paths of ${groups.map(({ name }) => name).join(" and ")}, by the ${map === tlc.map ? "MAPEM" : "topology file"}`;
  return a && b && figure(caption, mapPlan(map, { nameOf: groupNames(tlc), conflict: [a, b] }));
}
