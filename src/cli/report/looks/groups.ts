import type { GroupFields } from "../../../analysis/reports/groups.js";
import type { Scope } from "../look.js";

export function placeOf({ tlc, intersection }: GroupFields, { names }: Scope): string {
  return `${names.label(tlc)}, intersection ${intersection}`;
}

/** Rows with bins get a table for each group, and others one for each intersection. */
export function groupHeading(row: GroupFields, scope: Scope): string {
  return `${placeOf(row, scope)}${scope.by ? `, ${describeGroup(row)}` : ""}`;
}

/** "group 24 (cycle)". */
export function describeGroup({ group, kind }: GroupFields): string {
  return `group ${group}${kind === null ? "" : ` (${kind})`}`;
}
