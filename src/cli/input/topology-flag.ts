import { Option } from "@commander-js/extra-typings";

export interface TopologyFlags {
  itf?: string[];
}

/** The flag of every command that judges or measures signals. `readTopologies` reads what it names. */
export function topologyOption(): Option {
  return new Option(
    "--itf <path...>",
    "approved topology files, or folders of them, for their conflicts, minimum times and names",
  );
}
