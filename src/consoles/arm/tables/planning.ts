import type { Field } from "../../core/fields.js";
import { type Action, action, get, list, type Resource } from "../../core/table.js";
import * as bodies from "../fields/topology.js";
import { filters } from "../filters.js";
import { startsJob } from "../jobs.js";
import { crud, inBulk, locking } from "../verbs.js";
import {
  connectionColumns,
  interfaceColumns,
  linkStates,
  location,
  nodeColumns,
  PEER_COLUMNS,
  VOIP_PEER_COLUMNS,
} from "./network.js";

function planned(created: readonly Field[], changed: readonly Field[], tests = ""): Action[] {
  const inputs = filters(`isOffline= name~${tests}`, { refers: { nodeId: "/planning/node" } });
  return crud(changed, { list: { inputs }, create: { body: created } });
}

// A planned lock touches no live call, so it needs no confirmation.
const plannedLocks = locking({ method: "POST", confirm: undefined });

export const PLANNING: Resource = {
  path: "planning",
  summary: "Design a network offline, in the planner",
  actions: [action("import", "POST import", "Import the whole live topology into the planner", { confirm: true })],
  members: [
    {
      path: "map",
      summary: "Show or clear the whole plan",
      actions: [
        action("get", "GET", "Show the whole plan"),
        action("delete", "DELETE", "Clear the whole planner", { confirm: "All that exists only there is lost." }),
      ],
    },
    {
      path: "node",
      noun: "planned node",
      columns: nodeColumns("available=1|unavailable|predeleted|not-synced"),
      actions: [
        ...planned(bodies.NEW_PLANNED_NODE, bodies.PLANNED_NODE),
        ...plannedLocks,
        action("import", "POST {id}/import", "Import {it} into the planner", {
          ...inBulk("import"),
          itemsAt: "/topology/node",
          inferred: "several nodes are named in a filter, as in the other bulk calls",
        }),
        action(
          "export",
          "POST {id}/export",
          "Export {it}",
          startsJob({ confirm: true, inferred: "its 202 is taken to name a job" }),
        ),
        location,
      ],
    },
    {
      path: "peerCon",
      noun: "planned peer connection",
      columns: PEER_COLUMNS,
      actions: [
        ...planned(bodies.NEW_PLANNED_PEER_CONNECTION, bodies.PLANNED_PEER_CONNECTION, " nodeId="),
        ...plannedLocks,
      ],
    },
    {
      path: "voippeer",
      noun: "planned VoIP peer",
      columns: VOIP_PEER_COLUMNS,
      actions: [...planned(bodies.NEW_PLANNED_VOIP_PEER, bodies.VOIP_PEER), location],
    },
    {
      path: "connection",
      noun: "planned connection",
      columns: connectionColumns("planning", linkStates(1)),
      actions: planned(bodies.NEW_PLANNED_CONNECTION, bodies.PLANNED_CONNECTION),
    },
    {
      path: "routingInterface",
      noun: "planned routing interface",
      summary: "See the planned routing interfaces",
      columns: interfaceColumns("planning", linkStates(1)),
      actions: [list(), get()],
    },
  ],
};
