import { X509Certificate } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import tls, { type SecureContext, type SecureContextOptions } from "node:tls";
import { UsageError } from "../errors.js";
import { decodeText } from "../input/encoding.js";
import { readBytes } from "../input/read.js";

const PEM_BLOCK = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;
const MOST_BYTES = 4 * 1024 * 1024;

// Where Debian, Red Hat, SUSE and Alpine keep the system's certificates.
const SYSTEM_BUNDLES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/etc/ssl/cert.pem",
];

// Contexts are cached, because parsing the root certificates would add tens of milliseconds to each reconnect.
const contexts = new Map<string, SecureContext>();

/**
 * All certificates to trust: Node's, the system's and those in `ca`. Node's own must be listed too, because its `ca`
 * option replaces them.
 */
export function trustWith(ca: string | undefined): string[] {
  const all = [...knownRoots(), ...(ca?.match(PEM_BLOCK) ?? [])];
  return [...new Map(all.map((pem) => [pem.replace(/\s/g, ""), pem])).values()];
}

/** A TLS context that trusts the certificates of `trustWith`. Calls with the same arguments share one context. */
export function secureContextFor(ca: string | undefined, options: SecureContextOptions = {}): SecureContext {
  const key = JSON.stringify([ca, options]);
  const context = contexts.get(key) ?? tls.createSecureContext({ ...options, ca: trustWith(ca) });
  contexts.set(key, context);
  return context;
}

/**
 * Node 22.15 and later can list the system's certificates. Earlier releases can only read a bundle file, which Linux
 * has.
 */
function knownRoots(): string[] {
  const { getCACertificates: list } = tls as { getCACertificates?(kind: "default" | "system"): string[] };
  if (list) return [...list("default"), ...list("system")];
  const { NODE_EXTRA_CA_CERTS: extra, SSL_CERT_FILE: bundle = SYSTEM_BUNDLES.find(existsSync) } = process.env;
  return [...tls.rootCertificates, ...certificatesIn(extra), ...certificatesIn(bundle)];
}

function certificatesIn(path: string | undefined): string[] {
  try {
    return readFileSync(path ?? "", "utf8").match(PEM_BLOCK) ?? [];
  } catch {
    return [];
  }
}

/** The certificates of a PEM or DER file, as PEM. */
export async function readCertificates(path: string): Promise<string> {
  const bytes = await readBytes({ path, what: "the CA file", mostBytes: MOST_BYTES });
  const blocks = (await decodeText(bytes)).match(PEM_BLOCK) ?? [bytes];
  try {
    return blocks.map((block) => new X509Certificate(block).toString()).join("");
  } catch (cause) {
    throw new UsageError(`The CA file ${path} holds no readable certificate`, {
      hint: "Give a PEM or DER file.",
      cause,
    });
  }
}
