import { AppError } from "../errors.js";

const MOST_REPORTS = 10;

/** An expression failed on at least one of its documents. */
export class JqFailure extends AppError {
  /** The output for the documents on which the expression did not fail. */
  output = "";
}

/**
 * Wraps a filter so that a stream survives a document on which it fails. Until the filter has given any output, a
 * failure still ends the run. Each cause is reported once.
 */
export function outlivingFailures(
  filter: (lines: string | Buffer) => string,
  report: (failure: JqFailure) => void,
): (lines: string | Buffer) => string {
  const reported = new Set<string>();
  let hasWorked = false;
  return (lines) => {
    try {
      const output = filter(lines);
      hasWorked ||= output !== "";
      return output;
    } catch (error) {
      if (!hasWorked || !(error instanceof JqFailure)) throw error;
      if (reported.size < MOST_REPORTS && !reported.has(error.message)) {
        reported.add(error.message);
        report(error);
      }
      return error.output;
    }
  };
}
