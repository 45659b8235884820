export const ExitCode = {
  done: 0,
  failure: 1,
  usage: 2,
  auth: 3,
  notFound: 4,
  unreachable: 5,
  problemsFound: 6,
  cancelled: 130,
} as const;

export interface ErrorDetails {
  /** A stable name for scripts to match on. Each class has a default. */
  code?: string;
  /** What to do next. */
  hint?: string;
  /** The HTTP status, when a response is the cause. */
  status?: number;
  cause?: unknown;
}

/** A failure that we can explain: the message says what failed and why, and the hint what to do next. */
export class AppError extends Error {
  override readonly name: string = "AppError";
  readonly exitCode: number = ExitCode.failure;
  readonly code: string;
  readonly hint: string | undefined;
  readonly status: number | undefined;

  constructor(message: string, details: ErrorDetails = {}) {
    super(message, { cause: details.cause });
    this.code = details.code ?? "failed";
    this.hint = details.hint;
    this.status = details.status;
  }

  /** Returns an error of the same class with a new message, for a caller that can explain the failure better. */
  restate(message: string, details: ErrorDetails = {}): AppError {
    const Kind = this.constructor as typeof AppError;
    return new Kind(message, { code: this.code, hint: this.hint, status: this.status, cause: this, ...details });
  }
}

export class UsageError extends AppError {
  override readonly name = "UsageError";
  override readonly exitCode = ExitCode.usage;

  constructor(message: string, details: ErrorDetails = {}) {
    super(message, { code: "usage", ...details });
  }
}

export class AuthError extends AppError {
  override readonly name = "AuthError";
  override readonly exitCode = ExitCode.auth;

  constructor(message: string, details: ErrorDetails = {}) {
    super(message, { code: details.status === 403 ? "forbidden" : "unauthorized", ...details });
  }
}

export class NotFoundError extends AppError {
  override readonly name = "NotFoundError";
  override readonly exitCode = ExitCode.notFound;

  constructor(message: string, details: ErrorDetails = {}) {
    super(message, { code: "not_found", ...details });
  }
}

export class UnreachableError extends AppError {
  override readonly name = "UnreachableError";
  override readonly exitCode = ExitCode.unreachable;

  constructor(message: string, details: ErrorDetails = {}) {
    super(message, { code: "unreachable", ...details });
  }
}

export class CancelledError extends AppError {
  override readonly name = "CancelledError";
  override readonly exitCode = ExitCode.cancelled;

  constructor(message = "Cancelled", details: ErrorDetails = {}) {
    super(message, { code: "cancelled", ...details });
  }
}

/** The `code` of a system or library error, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function hasStatus(error: unknown, ...statuses: number[]): error is AppError {
  return error instanceof AppError && error.status !== undefined && statuses.includes(error.status);
}

/** Why a file operation failed, without the code, system call and path that Node wraps around the reason. */
export function fileProblem(error: unknown): string {
  if (errorCode(error) === "EISDIR") return "it is a folder";
  return /^E[A-Z]+: ([^,]+)/.exec(errorMessage(error))?.[1] ?? errorMessage(error);
}
