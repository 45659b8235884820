// What the tables of the live network and of the planner share.

import { cellText } from "../../../kit/values/json.js";
import { columns, namesColumn, rowsOf, toned, valueAt } from "../../core/rows.js";
import { action, type TableColumn } from "../../core/table.js";
import { ADMIN_STATE, stateColumn, stateName } from "../columns.js";
import { PEER_TYPES } from "../fields/choices.js";
import * as bodies from "../fields/topology.js";

/** The states of connections and interfaces count from 0 in the live network, and from 1 in the planner. */
export const linkStates = (first: number): string =>
  `available=${first}|unavailable|predeleted|briefly-unavailable|not-synced`;

export const nodeColumns = (states: string): TableColumn[] => [
  ...columns("id name"),
  stateColumn("operState", "state", states),
  ADMIN_STATE,
  ...columns("ipAddr:address productType:type serialNum:serial"),
];
export const PEER_COLUMNS = [
  ...columns("id name"),
  stateColumn("operState", "state", `created=0|${linkStates(1)}`),
  ADMIN_STATE,
  ...columns("nodeName:node quality.result:quality"),
];
export const VOIP_PEER_COLUMNS = [...columns("id name"), stateColumn("deviceType", "type", PEER_TYPES)];

export function connectionColumns(network: string, states: string): TableColumn[] {
  const directions = (row: unknown): readonly unknown[] => rowsOf(valueAt(row, "connections"));
  const end = (key: string, header: string): TableColumn => ({
    header,
    value: (row) => valueAt(directions(row)[0], key),
    refers: () => `/${network}/node`,
  });
  const state = (row: unknown): string =>
    [...new Set(directions(row).map((each) => cellText(stateName(valueAt(each, "operState"), states))))].join(" / ");
  return [
    ...columns("id name"),
    end("srcNodeId", "from"),
    end("destNodeId", "to"),
    toned({ header: "state", value: state }, { available: "green", unavailable: "red" }),
    ADMIN_STATE,
    { header: "weight", value: (row) => valueAt(row, "weight"), narrow: "drop" },
  ];
}

export const interfaceColumns = (network: string, states: string): TableColumn[] => [
  ...columns("id name"),
  namesColumn("nodeId", "node", `/${network}/node`),
  stateColumn("operState", "state", states),
  ...columns("controlIpAddr:address udpPort:udp tcpPort:tcp tlsPort:tls"),
];

export const location = action("location", "PUT location", "Save the positions of {all} on the map", {
  body: bodies.LOCATION,
});
