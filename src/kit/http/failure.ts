import { type ErrorDetails, errorCode, errorMessage, UnreachableError } from "../errors.js";
import { PinMismatch } from "./pin.js";

export interface NetworkFailure {
  error: UnreachableError;
  /** Trying again may help. */
  isTemporary: boolean;
  /** The failure came before any byte of the request could have been sent. */
  beforeSending: boolean;
}

/** A failure at the proxy, so nothing was sent to the service. */
export class ProxyError extends UnreachableError {
  constructor(
    { message, code, hint, cause }: UnreachableError,
    readonly isTemporary: boolean,
  ) {
    super(message, { code, hint, cause });
  }

  override restate(message: string, details: ErrorDetails = {}): ProxyError {
    const { code, hint } = this;
    return new ProxyError(new UnreachableError(message, { code, hint, cause: this, ...details }), this.isTemporary);
  }
}

interface Explanation {
  test: RegExp;
  code?: string;
  why: string;
  hint: string;
  isTemporary?: boolean;
}

const CHECK_ADDRESS = "Check the address and port, and whether a firewall, VPN or proxy is in the way.";

const OR_PIN = "For the API's own certificate, the login command can show and pin it instead.";

const WHILE_CONNECTING: readonly Explanation[] = [
  { test: /ENOTFOUND/, code: "dns", why: "the name is not known", hint: "Check the spelling of the host." },
  {
    test: /EAI_/,
    code: "dns",
    why: "the name lookup failed",
    hint: "Check the host and your network.",
    isTemporary: true,
  },
  { test: /ECONNREFUSED/, why: "the connection was refused", hint: CHECK_ADDRESS, isTemporary: true },
  { test: /E(HOST|NET)UNREACH/, why: "there is no route to it", hint: CHECK_ADDRESS, isTemporary: true },
  { test: /CONNECT_TIMEOUT/, code: "timeout", why: "connecting timed out", hint: CHECK_ADDRESS },
  {
    test: /CERT_ALTNAME/,
    code: "tls",
    why: "its certificate is for another name",
    hint: `Use the host name that the certificate was issued for. ${OR_PIN}`,
  },
  {
    test: /CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/,
    code: "tls",
    why: "its certificate has expired or is not valid yet",
    hint: "Check this machine's clock; if it is right, tell the service's operator.",
  },
  {
    test: /SELF_SIGNED|UNABLE_TO_(VERIFY|GET)|CERT_(UNTRUSTED|SIGNATURE)|INVALID_CA/,
    code: "tls",
    why: "its certificate is not trusted",
    hint: `If you trust whoever issued it, pass their certificate with --ca-file. ${OR_PIN}`,
  },
  {
    test: /WRONG_VERSION_NUMBER|wrong version number|PACKET_LENGTH_TOO_LONG/,
    code: "tls",
    why: "it does not speak TLS on that port",
    hint: "Check the port. For a local service without TLS, start the URL with http://.",
  },
  { test: /ERR_SSL|EPROTO/, code: "tls", why: "the TLS handshake failed", hint: CHECK_ADDRESS },
];

/** Puts a socket, name lookup or TLS error into words. `place` is the host and port. */
export function explainNetworkError(cause: unknown, place: string): NetworkFailure {
  if (cause instanceof ProxyError) return { error: cause, isTemporary: cause.isTemporary, beforeSending: true };
  if (cause instanceof PinMismatch) return { error: cause, isTemporary: false, beforeSending: true };
  const signature = `${errorCode(cause)} ${errorMessage(cause)}`;
  const known = WHILE_CONNECTING.find(({ test }) => test.test(signature));
  const details = { code: known?.code ?? "unreachable", hint: known?.hint ?? CHECK_ADDRESS, cause };
  const message = known
    ? `Cannot reach ${place}: ${known.why}`
    : `The connection to ${place} broke (${errorMessage(cause) || errorCode(cause)})`;
  return {
    error: new UnreachableError(message, details),
    isTemporary: !known || !!known.isTemporary,
    beforeSending: !!known,
  };
}
