import type { Timeline } from "../../analysis/timeline/timeline.js";
import { listSome, printable } from "../../kit/values/text.js";
import type { TlexContext } from "../context.js";

/** Names the TLCs that a radio lost and heard again, because that time was not judged. */
export function tellOutOfRange({ log }: TlexContext, { tlcs }: Timeline): void {
  const lost = [...tlcs.values()].filter(({ watch }) => watch.wasOutOfRange).map(({ id }) => printable(id));
  if (lost.length === 0) return;
  log.warn(
    `The radio lost ${listSome(lost)} for a while. The receiver may have been out of range, so that time is not judged. If it did not move, pass --stationary.`,
  );
}
