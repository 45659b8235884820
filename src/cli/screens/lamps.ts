import type { ChalkInstance } from "chalk";
import type { MovementPhaseState } from "../../its/message.js";
import { aspectOf, type Colour } from "../../its/signals.js";

interface Look {
  word: string;
  /** The bar's height tells the state on a terminal without colours, as on a printed phase diagram. */
  bar: string;
  bright: string;
  faint: string;
}

const LOOKS: Record<Colour, Look> = {
  green: { word: "green", bar: "▇", bright: "#00d75f", faint: "#009933" },
  amber: { word: "amber", bar: "■", bright: "#ffcc00", faint: "#996600" },
  redAmber: { word: "red+amber", bar: "▬", bright: "#ff9900", faint: "#993300" },
  red: { word: "red", bar: "━", bright: "#ff3333", faint: "#990000" },
  dark: { word: "dark", bar: "░", bright: "#999999", faint: "#666666" },
  unknown: { word: "unknown", bar: "?", bright: "#999999", faint: "#666666" },
};

interface Lamp {
  word: string;
  bar: string;
  ink: ChalkInstance;
  /** The style for a state that is only announced. */
  faintInk: ChalkInstance;
}

const lamps = new WeakMap<ChalkInstance, Map<MovementPhaseState, Lamp>>();

/** How a state is drawn. The same state gives the same object, so a run of cells can share its escapes. */
export function lampOf(state: MovementPhaseState, color: ChalkInstance): Lamp {
  const known = lamps.get(color) ?? new Map<MovementPhaseState, Lamp>();
  const lamp = known.get(state) ?? makeLamp(state, color);
  lamps.set(color, known.set(state, lamp));
  return lamp;
}

function makeLamp(state: MovementPhaseState, color: ChalkInstance): Lamp {
  const { colour, flashing } = aspectOf(state);
  const { word, bar, bright, faint } = LOOKS[colour];
  const ink = color.hex(bright);
  // Sixteen colours have no darker shades.
  const faintInk = color.level > 1 ? color.hex(faint) : ink.dim;
  return flashing ? { word: `${word} flash`, bar: "▪", ink, faintInk } : { word, bar, ink, faintInk };
}
