import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { rootCertificates } from "node:tls";
import { UsageError } from "../errors.js";
import { decodeText } from "../input/encoding.js";
import { readBytes } from "../input/read.js";

const PEM_BLOCK = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;
const MOST_BYTES = 4 * 1024 * 1024;

/** The `ca` option of a TLS connection. Node takes it instead of its own roots, and we want it as well. */
export function trustWith(ca: string | undefined): string[] | undefined {
  return ca === undefined ? undefined : [...rootCertificates, ...extraRoots(), ca];
}

/** Node trusts these too, but does not list them. It has warned already of a file that it could not read. */
function extraRoots(): string[] {
  try {
    return readFileSync(process.env.NODE_EXTRA_CA_CERTS ?? "", "utf8").match(PEM_BLOCK) ?? [];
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
