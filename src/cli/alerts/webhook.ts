import { AppError, UsageError } from "../../kit/errors.js";
import { requireEncryption } from "../../kit/http/address.js";
import { HttpClient } from "../../kit/http/client.js";
import { basicLogin } from "../../kit/http/proxy.js";
import { type HttpResponse, isSuccess, retryAfterMs } from "../../kit/http/response.js";
import { readCertificates } from "../../kit/http/trust.js";
import { readText } from "../../kit/input/read.js";
import { formatJson } from "../../kit/values/json.js";
import type { TlexContext } from "../context.js";
import { MOST_LINES, slackBody, teamsBody } from "./cards.js";
import type { Destination, Failure } from "./outbox.js";

const MOST_FILE_BYTES = 64 * 1024;
const LONGEST_RETRY_AFTER_MS = 10 * 60_000;
// A proxy may refuse a request now and then, so even a refusal gets a few more attempts.
const ATTEMPTS_AFTER_REFUSAL = 4;

// Slack allows a webhook one message a second, and Teams four.
const FORMATS = {
  json: { body: ([item]: readonly object[]) => item, mostPerMessage: 1, pauseMs: 0 },
  slack: { body: slackBody, mostPerMessage: MOST_LINES, pauseMs: 1000 },
  teams: { body: teamsBody, mostPerMessage: MOST_LINES, pauseMs: 1000 },
} as const;

export type WebhookFormat = keyof typeof FORMATS;

/** The webhook whose URL is in a file. The URL is a secret, so messages and traces name only its host. */
export async function openWebhook(ctx: TlexContext, path: string, format?: WebhookFormat): Promise<Destination> {
  const url = await readUrl(ctx, path);
  requireEncryption(url.origin, ctx.flags.allowHttp === true);
  const caFile = ctx.given("caFile");
  const http = new HttpClient({
    ...ctx.httpOptions({ ca: caFile && (await readCertificates(caFile)) }),
    whileWaiting: undefined,
  });
  ctx.defer(() => http.close());
  const login = url.username && { authorization: basicLogin(`${url.username}:${url.password}`) };
  const request = { method: "POST", url, shownPath: "/…", headers: { "content-type": "application/json", ...login } };
  const { body, ...pace } = FORMATS[format ?? formatFor(url)];
  return {
    name: `The webhook at ${url.host}`,
    ...pace,
    // An alert that arrives twice is better than a lost one, so the request is not marked as a write.
    send: (items, signal) =>
      http
        .send({ ...request, body: formatJson(body(items)), writes: false, retries: false, signal })
        .then(failureOf, (error: unknown) => ({
          reason: error instanceof AppError ? error.message : "no answer",
          attempts: Infinity,
        })),
  };
}

function formatFor({ hostname }: URL): WebhookFormat {
  if (hostname === "hooks.slack.com") return "slack";
  return /\.(logic\.azure|webhook\.office|api\.powerplatform)\.com$/.test(hostname) ? "teams" : "json";
}

function failureOf(response: HttpResponse): Failure | undefined {
  if (isSuccess(response)) return undefined;
  const { status } = response;
  const passes = status >= 500 || status === 408 || status === 429;
  return {
    reason: `it answered HTTP ${status}${passes ? "" : "; check the URL and --webhook-format"}`,
    attempts: passes ? Infinity : ATTEMPTS_AFTER_REFUSAL,
    waitMs: Math.min(retryAfterMs(response), LONGEST_RETRY_AFTER_MS),
  };
}

async function readUrl({ stdin, log }: TlexContext, path: string): Promise<URL> {
  if (path.includes("://")) {
    throw new UsageError("--webhook-file takes a file, and not the URL itself, which is a secret", {
      hint: "Save the URL in a file that only you can read.",
    });
  }
  const text = await readText({ path, what: "the webhook file", mostBytes: MOST_FILE_BYTES, stdin });
  const [found, ...others] = text.replace(/^\s*#.*/gm, "").match(/https?:\/\/[^\s"'“”<>]+/gi) ?? [];
  if (found === undefined || others.length > 0 || !URL.canParse(found)) {
    throw new UsageError(
      `The webhook file ${path} holds ${others.length > 0 ? "several URLs" : "no http or https URL"}`,
      {
        hint: "It should hold the webhook's URL, on one line.",
      },
    );
  }
  log.protect(found);
  return new URL(found);
}
