import type { Socket } from "node:net";
import { checkServerIdentity, createSecureContext, type PeerCertificate } from "node:tls";
import {
  type Authenticator,
  AuthorizationError,
  connect,
  credsAuthenticator,
  type NatsConnection,
  TimeoutError,
} from "@nats-io/transport-node";
import { type AppError, AuthError, errorMessage, UnreachableError, UsageError } from "../../kit/errors.js";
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

/** Connects, and from then on reconnects for ever. A first attempt that fails rejects with its reason. */
export async function connectToNats(access: NatsAccess): Promise<NatsConnection> {
  const { servers, user, password, token, creds, ca, cert, key, timeoutMs = DEFAULT_TIMEOUT_MS } = access;
  const authenticator = creds === undefined ? undefined : authenticatorFor(creds);
  if (cert !== undefined) checkKeyPair(cert, key);
  const tlsOptions = (): object => ({
    ca: trustWith(ca).join("\n"),
    cert,
    key,
    checkServerIdentity: checkNameOrAddress,
  });
  const attempt = (tls: boolean): Promise<NatsConnection> =>
    connect({
      name: "tlex",
      servers,
      user: user || undefined,
      pass: password || undefined,
      token: token || undefined,
      authenticator,
      tls: tls ? tlsOptions() : undefined,
      timeout: timeoutMs,
      maxReconnectAttempts: -1,
      // A server that restarts may refuse credentials for a moment.
      ignoreAuthErrorAbort: true,
      reconnectTimeWait: 250,
      pingInterval: 10_000,
    });
  try {
    const needsTls = cert !== undefined || servers.some((server) => server.startsWith("tls:"));
    // A server on a nats:// address may still demand TLS, and only then are the TLS settings for it.
    return await attempt(needsTls).catch((error: unknown) => {
      if (needsTls || explain(error, servers).code !== "tls") throw error;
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
      hint: "Set NATS_USER and NATS_PASSWORD or NATS_TOKEN, or name a .creds file in NATS_CREDS.",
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

/**
 * The library gives Node no name for a server that is addressed by IP, and Node then expects a certificate for
 * "localhost". Node calls this with the options of the connection, whose socket has the address.
 */
function checkNameOrAddress(
  this: { servername?: string; socket?: Socket },
  name: string,
  certificate: PeerCertificate,
): Error | undefined {
  return checkServerIdentity(this.servername || this.socket?.remoteAddress || name, certificate);
}
