import type { Dispatcher } from "undici";
import type { Environment } from "../environment.js";
import { AppError, UnreachableError } from "../errors.js";
import { after, onAbort, sleep } from "../timers.js";
import { formatDuration } from "../values/duration.js";
import { formatSize } from "../values/numbers.js";
import { explainNetworkError, type NetworkFailure, ProxyError } from "./failure.js";
import { GATEWAY_STATUSES, type HttpResponse, retryAfterMs } from "./response.js";

export const DEFAULT_TIMEOUT_MS = 30_000;

const MOST_RESPONSE_BYTES = 64 * 1024 * 1024;
const RETRY_DELAYS_MS = [200, 400, 800];
const LONGEST_RETRY_AFTER_MS = 60_000;
// A gateway may answer these after it passed the request on.
const UNCERTAIN_STATUSES = [502, 504];

export interface HttpOptions {
  /** The time limit for one attempt, from connecting to the last byte. */
  timeoutMs?: number;
  /** Certificates to trust beside the usual ones, as PEM. */
  ca?: string;
  /**
   * The SHA-256 fingerprint of the only certificate to accept, as `AB:CD:…`. The certificate's issuer, names and dates
   * are then not checked.
   */
  pin?: string;
  /** The environment that holds `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY`. If it is left out, no proxy is used. */
  env?: Environment;
  trace?: (line: string) => void;
  /** Wraps each request, to show that we are waiting. */
  whileWaiting?: <T>(text: string, work: Promise<T>) => Promise<T>;
}

export interface HttpRequest {
  method: string;
  url: URL;
  headers?: Readonly<Record<string, string>>;
  body?: string | Uint8Array;
  /** Whether the request changes something, and so is never repeated. The default is true, except for GET and HEAD. */
  writes?: boolean;
  /** False when the caller has a back-off of its own. */
  retries?: boolean;
  /** The path and query for traces, when the real ones hold a secret. */
  shownPath?: string;
  signal?: AbortSignal;
}

/**
 * Sends requests to one origin. It follows no redirects, and keeps headers and bodies out of traces, since they hold
 * secrets.
 */
export class HttpClient {
  #dispatcher: Promise<Dispatcher> | undefined;

  constructor(private readonly options: HttpOptions = {}) {}

  /** Resolves with the response whatever its status. A write whose outcome is unknown rejects instead. */
  send(request: HttpRequest): Promise<HttpResponse> {
    const writes = request.writes ?? !["GET", "HEAD"].includes(request.method);
    const work = writes ? this.#write(request) : this.#read(request);
    return this.options.whileWaiting?.(`Waiting for ${request.url.host}`, work) ?? work;
  }

  async close(): Promise<void> {
    const dispatcher = await this.#dispatcher?.catch(() => undefined);
    this.#dispatcher = undefined;
    await dispatcher?.destroy();
  }

  async #write(request: HttpRequest): Promise<HttpResponse> {
    const result = await this.#attempt(request);
    if ("status" in result) {
      if (!UNCERTAIN_STATUSES.includes(result.status)) return result;
      throw unknownOutcome(`A gateway in front of ${request.url.host} answered HTTP ${result.status}`, result.status);
    }
    throw result.beforeSending ? result.error : unknownOutcome(result.error.message);
  }

  async #read(request: HttpRequest): Promise<HttpResponse> {
    for (let attempt = 0; ; attempt++) {
      const result = await this.#attempt(request);
      const backoff = request.retries === false ? undefined : RETRY_DELAYS_MS[attempt];
      const delay = backoff === undefined ? undefined : retryDelay(result, backoff);
      if (delay === undefined) {
        if ("status" in result) return result;
        throw result.error;
      }
      this.options.trace?.(`* trying again in ${formatDuration(delay)}`);
      await sleep(delay, request.signal);
    }
  }

  async #attempt(request: HttpRequest): Promise<HttpResponse | NetworkFailure> {
    const { method, url, headers, body } = request;
    const { timeoutMs = DEFAULT_TIMEOUT_MS, trace } = this.options;
    this.#dispatcher ??= import("./dispatcher.js").then(({ createDispatcher }) =>
      createDispatcher(url, this.options, timeoutMs),
    );
    const dispatcher = await this.#dispatcher;
    const path = url.pathname + url.search;
    const controller = new AbortController();
    const { signal } = controller;
    const cleanups = [after(timeoutMs, () => controller.abort()), onAbort(request.signal, () => controller.abort())];
    // undici notices an abort only once it is connected, so this promise is what ends a handshake that hangs.
    const aborted = new Promise<never>((_, reject) => onAbort(signal, () => reject(signal.reason)));
    const started = performance.now();
    trace?.(`> ${method} ${url.origin}${request.shownPath ?? path}`);
    try {
      const exchange = dispatcher.request({ origin: url.origin, path, method, headers, body, signal }).then(collect);
      const response = await Promise.race([exchange, aborted]);
      trace?.(
        `< ${response.status}, ${formatSize(response.body.length)} in ${formatDuration(performance.now() - started)}`,
      );
      return response;
    } catch (error) {
      request.signal?.throwIfAborted();
      if (error instanceof AppError && !(error instanceof ProxyError)) throw error;
      const failure = signal.aborted ? timedOut(url, timeoutMs) : explainNetworkError(error, url.host);
      trace?.(`< ${failure.error.message}`);
      return failure;
    } finally {
      for (const cleanup of cleanups) cleanup();
    }
  }
}

async function collect({ statusCode: status, headers, body }: Dispatcher.ResponseData): Promise<HttpResponse> {
  const refuseOver = (size: number): void => {
    if (!(size > MOST_RESPONSE_BYTES)) return;
    body.on("error", () => {}).destroy();
    throw new AppError(`The response is larger than the limit of ${formatSize(MOST_RESPONSE_BYTES)}`, {
      code: "response_too_large",
      hint: "Ask for less at once, such as a shorter period.",
      status,
    });
  };
  refuseOver(Number(headers["content-length"]));
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    size += chunk.length;
    refuseOver(size);
    chunks.push(chunk);
  }
  return { status, headers, body: Buffer.concat(chunks) };
}

/** How long to wait before repeating a read, or `undefined` when repeating it would not help. */
function retryDelay(result: HttpResponse | NetworkFailure, backoff: number): number | undefined {
  if (!("status" in result)) return result.isTemporary ? backoff : undefined;
  if (result.status !== 429 && !GATEWAY_STATUSES.includes(result.status)) return undefined;
  const asked = retryAfterMs(result);
  if (asked > LONGEST_RETRY_AFTER_MS) return undefined;
  return Math.max(asked, backoff);
}

function timedOut(url: URL, timeoutMs: number): NetworkFailure {
  const error = new UnreachableError(`${url.host} timed out: no full answer in ${formatDuration(timeoutMs)}`, {
    code: "timeout",
    hint: "Try again, or allow more time with --timeout.",
  });
  return { error, isTemporary: false, beforeSending: false };
}

function unknownOutcome(what: string, status?: number): UnreachableError {
  return new UnreachableError(
    `${what}. The outcome is unknown: the change may have been made, so it was not repeated`,
    {
      code: "outcome_unknown",
      hint: "Look at the current state before you try again.",
      status,
    },
  );
}
