import { AppError, AuthError, NotFoundError, UnreachableError } from "../errors.js";
import { cellText, isObject, isTooDeep, type JsonObject, parseJson, TOO_DEEP, tryJson } from "../values/json.js";

export interface HttpResponse {
  status: number;
  headers: Readonly<Record<string, string | string[] | undefined>>;
  body: Buffer;
}

export const GATEWAY_STATUSES: readonly number[] = [502, 503, 504];

const LONGEST_REASON = 300;
const MAYBE_SECRET = /pass|secret|token|key|session|auth|community|connection|licen[cs]e|raw|value/i;

export function isSuccess({ status }: HttpResponse): boolean {
  return status >= 200 && status < 300;
}

/** How long a response asks us to wait, or 0. */
export function retryAfterMs({ headers }: HttpResponse): number {
  const header = String(headers["retry-after"]);
  return Math.max(0, (/^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now()) || 0);
}

export function bodyText({ body }: HttpResponse): string {
  return new TextDecoder().decode(body);
}

/** The JSON of a response, or `undefined` for an empty body. */
export function bodyJson(response: HttpResponse): unknown {
  const text = bodyText(response).trim();
  try {
    return text ? parseJson(text) : undefined;
  } catch (cause) {
    const what = text.startsWith("<")
      ? "a web page that is not JSON"
      : isTooDeep(text)
        ? TOO_DEEP
        : "something that is not JSON";
    throw notFromTheApi(what, response, cause);
  }
}

export function notFromTheApi(what: string, { status }: HttpResponse, cause?: unknown): AppError {
  return new AppError(`The service answered with ${what}`, {
    code: "bad_response",
    hint: "Check that the URL is the API's, and that no proxy or login page answers in its place.",
    status,
    cause,
  });
}

/** The reason that an error response gives: a JSON message, the title of a proxy's page, or its text. */
function statedReason(response: HttpResponse, redact: (text: string) => string): string {
  const text = bodyText(response).trim();
  const json = tryJson(text);
  let reason: unknown = text;
  if (isObject(json)) {
    const gist = json.message || json.description || json.detail || json.error;
    reason = [cellText(gist), cellText(json.errors)].filter(Boolean).join(": ") || textsOf(json);
  } else if (text.startsWith("<")) {
    reason = /<(?:title|h1)[^>]{0,200}>([^<]*)/i.exec(text)?.[1];
  }
  const words = typeof reason === "string" ? redact(reason).replace(/\s+/g, " ").trim() : "";
  return words.length > LONGEST_REASON ? `${words.slice(0, LONGEST_REASON)}…` : words;
}

/**
 * Lists the text fields of an error body of unknown shape. The body may echo the rejected object, so fields that could
 * be secrets are left out.
 */
function textsOf(json: JsonObject): string {
  const texts = Object.entries(json).filter(
    ([key, value]) => typeof value === "string" && value && !MAYBE_SECRET.test(key),
  );
  return texts.map(([key, text]) => `${key}: ${text}`).join("; ");
}

export interface StatusContext {
  /** What was tried, in words that follow "Cannot", such as "list TLCs". */
  action: string;
  /** What to do next, by status. */
  hints?: Readonly<Record<number, string | undefined>>;
  /** Replaces the reason read from the body. */
  reason?: string;
  /** Masks secrets that the service echoes. It runs before a long reason is cut, which could leave half a secret. */
  redact?(text: string): string;
}

/** Turns a failed response into an error of the class that gives the right exit code. */
export function statusError(
  response: HttpResponse,
  { action, hints, reason, redact = String }: StatusContext,
): AppError {
  const { status } = response;
  if (status >= 300 && status < 400) {
    const target = String(response.headers.location ?? "elsewhere").replace(/[?#].*/s, "");
    return new AppError(`Cannot ${action}: the service redirects to ${target} (HTTP ${status})`, {
      code: "redirect",
      hint: "Redirects are not followed, as your credentials would go along. If you trust that address, use it as the URL.",
      status,
    });
  }
  const message = `Cannot ${action}: ${reason || statedReason(response, redact) || "the service gave no reason"} (HTTP ${status})`;
  const details = { status, hint: hints?.[status] };
  if (status === 401 || status === 403) return new AuthError(message, details);
  if (status === 404) return new NotFoundError(message, details);
  if (status !== 429 && status < 500) return new AppError(message, { ...details, code: "refused" });
  const wait = response.headers["retry-after"];
  details.hint ??= `The service is busy or in trouble. Try again ${wait ? `later (Retry-After: ${wait})` : "later"}.`;
  if (GATEWAY_STATUSES.includes(status)) return new UnreachableError(message, { ...details, code: "unavailable" });
  return new AppError(message, { ...details, code: status === 429 ? "rate_limited" : "server_error" });
}
