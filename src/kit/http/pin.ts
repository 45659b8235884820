import type { X509Certificate } from "node:crypto";
import type { TLSSocket } from "node:tls";
import { UnreachableError, UsageError } from "../errors.js";

/** The server's certificate is not the pinned one, so nothing was sent to the server. */
export class PinMismatch extends UnreachableError {
  certificate: X509Certificate | undefined;
}

/** Reads a certificate's SHA-256 fingerprint as browsers and OpenSSL print it, and returns it as `AB:CD:…`. */
export function parsePin(text: string): string {
  const digits = text.replace(/^\s*sha-?256( fingerprint)?\s*[:=]/i, "").replace(/[\s:]/g, "");
  if (/^[\da-f]{64}$/i.test(digits)) return digits.toUpperCase().replace(/..(?!$)/g, "$&:");
  throw new UsageError("The pin is not a SHA-256 fingerprint", {
    hint: 'Give its 64 hex digits, with or without colons. "openssl x509 -noout -fingerprint -sha256 -in FILE" prints them.',
  });
}

/** Compares the certificate of a socket with the pin. Call it after the handshake and before the first write. */
export function checkPin(socket: TLSSocket, pin: string, place: string): PinMismatch | undefined {
  const certificate = socket.getPeerX509Certificate();
  const presented = certificate?.fingerprint256 ?? "none";
  if (presented === pin) return undefined;
  const mismatch = new PinMismatch(
    `Cannot reach ${place}: its certificate is not the pinned one. Pinned: ${pin}. Presented: ${presented}`,
    {
      code: "tls",
      hint: "Someone may be intercepting the connection. If the server's administrator confirms the new fingerprint, log in again with --pin and that fingerprint.",
    },
  );
  mismatch.certificate = certificate;
  return mismatch;
}
