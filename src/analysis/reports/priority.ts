import { lineOf } from "../../its/priority.js";
import type { Phase } from "../timeline/phases.js";
import { Circumstances } from "./circumstances.js";
import { Filter } from "./filter.js";
import { Summary } from "./priority-summary.js";
import type { Report } from "./report.js";
import { REQUESTS, type RequestRow, requestRow } from "./request-row.js";
import { defineShape, type Row, sheetOf } from "./sheet.js";

const MOST_DRAWN = 2000;
/** A drawing starts this long before the request. */
export const LEAD_IN_MS = 10_000;

/** What people call a role, beside its name in the standard. */
const FAMILIES: Readonly<Record<string, string>> = {
  ambulance: "emergency",
  fire: "emergency",
  police: "emergency",
  transit: "publicTransport",
  tram: "publicTransport",
  publicTransport: "transit",
  truck: "freight",
};

/** For the drawing: a request with what its signal group showed. */
export interface StoryRow extends Row {
  request: RequestRow;
  phases: readonly Phase[];
}

export const STORIES = defineShape<StoryRow>({ tlc: "text", request: "text", phases: "text" });

interface Flags {
  line?: string[];
  role?: string[];
  summary?: boolean;
  vehicles?: boolean;
}

export const priority: Report<Flags> = {
  name: "priority",
  summary: "Show which requests for priority were granted, and why others were not",
  details:
    "It lists each request with its outcome and what its signal group showed. --summary and --by count them by role and line. No single vehicle is named unless you pass --vehicles.",
  examples: [
    "tlex report priority --input captures/ --line 40",
    "tlex report priority --input captures/ --role emergency --html priority.html",
    "tlex report priority --input captures/ --summary --by day",
  ],
  needs: ["SREM", "SSEM"],
  hasGroups: true,
  flags: [
    { usage: "--line <line>", description: "only these lines, such as 40; comma-separated" },
    { usage: "--role <vehicle-role>", description: "only these roles, such as bus, transit, emergency or freight" },
    { usage: "--summary", description: "count the requests of each role and line instead" },
    { usage: "--vehicles", description: "show each vehicle's station id", excludesBins: true },
  ],
  create(options) {
    const lines = new Filter("lines", matcher(options.line));
    const roles = new Filter("roles", matcher(options.role));
    const groups = new Filter("groups", options.isGroup);
    const summary = options.summary || options.by ? new Summary(options) : undefined;
    const requests: RequestRow[] = [];
    const stories: StoryRow[] = [];
    return {
      observe(tlc) {
        const circumstances = new Circumstances(tlc);
        tlc.observe(circumstances);
        return {
          onRequestEnd(request) {
            const { role, kind, requestor, group, askedAt } = request;
            const isWanted =
              lines.accepts(lineOf(requestor)) &&
              roles.accepts(kind, role, FAMILIES[role ?? ""]) &&
              groups.accepts(group?.name);
            if (!isWanted) return;
            const row = requestRow(tlc.id, request, circumstances, options.vehicles === true);
            if (summary) summary.add(row);
            else requests.push(row);
            if (!group || !options.isDrawn || stories.length >= MOST_DRAWN) return;
            const phases = group.phasesIn({ from: askedAt - LEAD_IN_MS, until: Number.POSITIVE_INFINITY });
            stories.push({ tlc: tlc.id, request: row, phases });
          },
        };
      },
      hint: () => lines.hint() ?? roles.hint() ?? groups.hint(),
      sheets(period, lacking) {
        if (lacking?.includes("SSEM")) {
          for (const row of [...requests, ...stories.map(({ request }) => request)]) row.outcome = null;
          summary?.forgetOutcomes();
        }
        requests.sort((a, b) => a.time - b.time);
        return [summary?.sheet(period) ?? sheetOf(REQUESTS, requests), sheetOf(STORIES, stories)];
      },
    };
  },
};

/** Case, leading zeros and hyphens do not matter, and line 40 is also "40 Centraal Station". */
function matcher(typed: readonly string[] | undefined): ((value: string) => boolean) | undefined {
  const essence = (text: string): string => text.toLowerCase().replace(/^((line|lijn) )?0*(?=.)|[-_ ]/g, "");
  // PowerShell passes A,B as "A B".
  const wanted = new Set(typed?.flatMap((each) => [each, ...each.split(" ")]).map(essence));
  return (
    typed && ((value) => wanted.has(essence(value)) || wanted.has(essence(/^\d\w*(?= )/.exec(value)?.[0] ?? value)))
  );
}
