import { createSecureContext } from "node:tls";
import { type JetStreamManager, jetstreamManager } from "@nats-io/jetstream";
import {
  type Authenticator,
  AuthorizationError,
  connect,
  credsAuthenticator,
  type NatsConnection,
  nanos,
  TimeoutError,
} from "@nats-io/transport-node";
import { AppError, AuthError, errorMessage, UnreachableError, UsageError } from "../../kit/errors.js";
import { DEFAULT_TIMEOUT_MS } from "../../kit/http/client.js";
import { explainNetworkError } from "../../kit/http/failure.js";
import { trustWith } from "../../kit/http/trust.js";

export interface NatsAccess {
  servers: string[];
  user?: string;
  password?: string;
  token?: string;
  /** The text of a .creds file. */
  creds?: string;
  /** PEM. */
  ca?: string;
  cert?: string;
  key?: string;
  timeoutMs?: number;
}

const KEEP_MS = 24 * 3_600_000;
// A retry after a longer outage than this could be stored twice. NATS keeps every id for this long, in memory.
const DUPLICATE_WINDOW_MS = 120_000;

/** Connects, and from then on reconnects for ever. A first attempt that fails rejects with its reason. */
export async function connectToNats(access: NatsAccess): Promise<NatsConnection> {
  const { servers, user, password, token, creds, ca, cert, key, timeoutMs = DEFAULT_TIMEOUT_MS } = access;
  const authenticator = creds === undefined ? undefined : authenticatorFor(creds);
  if (cert !== undefined) checkKeyPair(cert, key);
  const attempt = (tls: boolean): Promise<NatsConnection> =>
    connect({
      name: "tlex",
      servers,
      user: user || undefined,
      pass: password || undefined,
      token: token || undefined,
      authenticator,
      tls: tls ? { ca: trustWith(ca)?.join("\n"), cert, key } : undefined,
      timeout: timeoutMs,
      maxReconnectAttempts: -1,
      reconnectTimeWait: 250,
      pingInterval: 10_000,
    });
  try {
    const needsTls = cert !== undefined || servers.some((server) => server.startsWith("tls:"));
    // A server on a nats:// address may still demand TLS, and only then is the CA file for it.
    return await attempt(needsTls).catch((error: unknown) => {
      if (needsTls || ca === undefined || explain(error, servers).code !== "tls") throw error;
      return attempt(true);
    });
  } catch (error) {
    throw explain(error, servers);
  }
}

/** The library reads the text only while connecting, and only with Unix line ends, the last one included. */
function authenticatorFor(creds: string): Authenticator {
  const authenticator = credsAuthenticator(Buffer.from(`${creds.replace(/[ \t\r]+$/gm, "")}\n`));
  try {
    authenticator("trial");
    return authenticator;
  } catch {
    throw new UsageError("The NATS credentials do not hold a user's JWT and seed", {
      hint: "Give --nats-creds the whole .creds file, as nsc made it.",
    });
  }
}

function checkKeyPair(cert: string, key: string | undefined): void {
  try {
    createSecureContext({ cert, key });
  } catch (cause) {
    throw new UsageError("The client certificate and its key cannot be read, or do not belong together", {
      hint: "Give --nats-cert and --nats-key PEM files, and a key with no passphrase.",
      cause,
    });
  }
}

function explain(error: unknown, servers: readonly string[]): AppError {
  const place = `NATS at ${servers.join(", ")}`;
  if (error instanceof AuthorizationError) {
    return new AuthError(`${place} refuses the credentials`, {
      hint: "Set NATS_USER and NATS_PASSWORD or NATS_TOKEN, or pass --nats-creds.",
    });
  }
  if (errorMessage(error).includes("does not support 'tls'")) {
    return new UnreachableError(`${place} does not offer TLS`, {
      code: "tls_absent",
      hint: "Give the server a certificate, or use nats:// and no --nats-cert to go without.",
    });
  }
  if (error instanceof TimeoutError) {
    return new UnreachableError(`${place} did not complete the connection in time`, {
      code: "timeout",
      hint: "Check the port. A server that wants a client certificate does this too: see --nats-cert.",
    });
  }
  return explainNetworkError(error instanceof Error ? (error.cause ?? error) : error, place).error;
}

/** Makes a stream for the subjects if none takes them. Returns what it made, in words, if it made one. */
export async function ensureStream(connection: NatsConnection, prefix: string): Promise<string | undefined> {
  const name = prefix.replaceAll(".", "_").toUpperCase();
  const subjects = [`${prefix}.>`];
  try {
    const manager: JetStreamManager = await jetstreamManager(connection);
    if ((await manager.streams.names(subjects[0]).next()).length > 0) return undefined;
    await manager.streams.add({
      name,
      subjects,
      max_age: nanos(KEEP_MS),
      duplicate_window: nanos(DUPLICATE_WINDOW_MS),
    });
    return `No JetStream stream took ${subjects}, so ${name} was made. It keeps messages for a day.`;
  } catch (error) {
    // A user that may only publish cannot look; the first publish then shows whether a stream is there.
    if (/permissions violation/i.test(errorMessage(error))) return undefined;
    throw new AppError(`Cannot use JetStream: ${errorMessage(error)}`, {
      code: "nats",
      hint: `Start nats-server with -js, and give the account a stream for ${subjects}.`,
      cause: error,
    });
  }
}
