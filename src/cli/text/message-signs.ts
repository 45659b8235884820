import type { Ivim } from "../../its/message.js";
import { listSome } from "../../kit/values/text.js";
import { inWords } from "./vocabulary.js";

type Container = NonNullable<Ivim["ivi"]["optional"]>[number];
type Part = Extract<Container, { giv: unknown }>["giv"][number];
type Code = Part["roadSignCodes"][number]["code"];
type Attributes = Extract<Code, { iso14823: unknown }>["iso14823"]["attributes"];

const STATUSES = ["", "updated", "cancelled", "denied"];
const UNITS = ["km/h", "mph", "km", "m", "dm", "cm", "miles", "yards", "feet", "minutes", "t", "× 100 kg", "lb", "%"];
const LANE_CLOSED = 1;
const OTHER_CONTAINERS: Readonly<Record<string, string>> = {
  rcc: "lane layout",
  avc: "rules for automated vehicles",
  rsc: "road surface",
};

/** What an IVIM shows, such as `IVI 12: regulatory sign 557 (max 80 km/h) on lane 1, "Werk in uitvoering"`. */
export function summariseSigns({ ivi: { mandatory, optional = [] } }: Ivim): string {
  const title = `IVI ${mandatory.iviIdentificationNumber} ${STATUSES[mandatory.iviStatus] ?? ""}`.trimEnd();
  const contents = [...new Set(optional.flatMap(contentsOf))];
  return contents.length > 0 ? `${title}: ${listSome(contents, 6)}` : title;
}

function contentsOf(container: Container): string[] {
  const quoted = (texts: Part["extraText"] = []): string[] => texts.map(({ textContent }) => `"${textContent}"`);
  if ("tc" in container) return container.tc.flatMap(({ text }) => quoted(text));
  if (!("giv" in container)) return Object.keys(container).flatMap((kind) => OTHER_CONTAINERS[kind] ?? []);
  return container.giv.flatMap(({ roadSignCodes, applicableLanes: lanes, laneStatus, extraText }) => {
    const where = lanes?.length
      ? ` on lane ${lanes.join(" and ")}${laneStatus === LANE_CLOSED ? " (closed)" : ""}`
      : "";
    return [...roadSignCodes.map(({ code }) => describeSign(code) + where), ...quoted(extraText)];
  });
}

function describeSign(code: Code): string {
  if ("itisCodes" in code) return `ITIS code ${code.itisCodes}`;
  if ("viennaConvention" in code) {
    const { roadSignClass, roadSignCode, vcOption, value, unit } = code.viennaConvention;
    const name = `${"ABCDEFGH".charAt(roadSignClass)}${roadSignCode}${"abcdefg".charAt(vcOption - 1)}`;
    return `sign ${name}${amount(value, unit)}`;
  }
  if ("anyCatalogue" in code) {
    const { pictogramCode, value, unit, attributes } = code.anyCatalogue;
    return `catalogue sign ${pictogramCode}${amount(value, unit) || speedLimit(attributes)}`;
  }
  if (!("iso14823" in code)) return "sign of a later standard";
  const { serviceCategoryCode, pictogramCategoryCode } = code.iso14823.pictogramCode;
  const [category] = Object.values(serviceCategoryCode);
  const number = pictogramCategoryCode.nature * 100 + pictogramCategoryCode.serialNumber;
  return `${typeof category === "string" ? `${inWords(category)} ` : ""}sign ${number}${speedLimit(code.iso14823.attributes)}`;
}

function amount(value: number | undefined, unit: number | undefined, prefix = ""): string {
  return value === undefined ? "" : ` (${`${prefix}${value} ${UNITS[unit ?? -1] ?? ""}`.trimEnd()})`;
}

function speedLimit(attributes: Attributes = []): string {
  const [limits] = attributes.flatMap((attribute) => ("spe" in attribute ? attribute.spe : []));
  if (!limits) return "";
  const both: { spm?: number; mns?: number; speedLimitMax?: number; speedLimitMin?: number; unit: number } = limits;
  const { spm, mns, speedLimitMax = spm, speedLimitMin = mns, unit } = both;
  return amount(speedLimitMax, unit, "max ") || amount(speedLimitMin, unit, "min ");
}
