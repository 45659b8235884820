import { plural } from "../kit/values/text.js";

const MOST_REPORTS_PER_FILE = 20;

/** Reports the first damaged places of a file one by one, and the rest as a count. */
export class DamageReports {
  count = 0;

  constructor(
    private readonly name: string,
    private readonly onDamage: (text: string) => void,
  ) {}

  add(text: string): void {
    if (++this.count <= MOST_REPORTS_PER_FILE) this.onDamage(text);
  }

  end(): void {
    const unreported = this.count - MOST_REPORTS_PER_FILE;
    if (unreported > 0) this.onDamage(`${this.name}: ${plural(unreported, "more damaged place")}`);
  }
}

export const CUT_SHORT = "the file is cut short";

/** The one warning for bytes that are missing at `place`, such as "line 12". */
export function brokenOff(name: string, place: string, kind: "cut" | "corrupt" = "cut"): string {
  return `${name}, at ${place}: ${kind === "cut" ? CUT_SHORT : "the gzip data is corrupt"}; all that is whole is read`;
}
