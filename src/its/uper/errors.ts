/** A fault at one field. The path grows as the error passes out through the enclosing types. */
export class FieldError extends Error {
  /** Such as `spat.intersections[0].revision`; empty when the fault is with the message as a whole. */
  path = "";

  constructor(readonly reason: string) {
    super(reason);
  }
}

export const CUT_SHORT = "the bytes end before this field does";

export const MUST_BE_ABSENT = "is not allowed at this depth";

export class DecodeError extends FieldError {
  override readonly name = "DecodeError";
}

export class EncodeError extends FieldError {
  override readonly name = "EncodeError";
}

/**
 * Adds a field's name or a list item's index to the front of the error's path, and returns the error to be rethrown.
 */
export function within<Thrown>(step: string | number, error: Thrown): Thrown {
  if (error instanceof FieldError) {
    const rest = error.path === "" || error.path.startsWith("[") ? error.path : `.${error.path}`;
    error.path = (typeof step === "number" ? `[${step}]` : step) + rest;
    error.message = `${error.path}: ${error.reason}`;
  }
  return error;
}
