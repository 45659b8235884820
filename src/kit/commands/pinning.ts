import type { X509Certificate } from "node:crypto";
import type { Context } from "../context.js";
import type { AppError } from "../errors.js";
import { HttpClient } from "../http/client.js";
import { PinMismatch } from "../http/pin.js";
import type { Settings } from "../profiles/settings.js";
import { Prompter } from "../terminal/prompter.js";
import { printable } from "../values/text.js";

/**
 * Shows the certificate that a login failed on, and returns its fingerprint once the user agrees to pin it.
 * `--yes` does not agree, because a script that pins whatever it meets has no protection at all.
 */
export async function offerPin(ctx: Context, settings: Settings, failure: AppError): Promise<string> {
  const certificate = await presentedCertificate(ctx, settings);
  if (!certificate) throw failure;
  const { fingerprint256: fingerprint, subject, subjectAltName, issuer, validFrom, validTo } = certificate;
  // Node gives no subject or issuer at all when the certificate's is empty.
  const inLine = (name = "(none)"): string => printable(name.replaceAll("\n", ", "));
  const facts = [
    `  Issued to  ${inLine(subject)}`,
    ...(subjectAltName ? [`  Names      ${inLine(subjectAltName)}`] : []),
    `  Issued by  ${inLine(issuer)}`,
    `  Valid      ${validFrom} to ${validTo}`,
    `  SHA-256    ${fingerprint.slice(0, 48)}\n             ${fingerprint.slice(48)}`,
  ].join("\n");
  const advice = "Compare the fingerprint with the one that the server's administrator gives you.";
  if (!ctx.prompt.interactive) {
    throw failure.restate(failure.message, { hint: `${facts}\n${advice} If it matches, add:\n  --pin ${fingerprint}` });
  }
  ctx.log.warn(`${failure.message}.\n${facts}\n${advice}`);
  await new Prompter(ctx.io, { input: true, yes: false }).confirm(
    "Trust this certificate, and no other, for this profile",
  );
  return fingerprint;
}

/** Fetches the server's certificate without sending a request, by connecting with a pin that cannot match. */
async function presentedCertificate(ctx: Context, { url, ca }: Settings): Promise<X509Certificate | undefined> {
  const client = new HttpClient(ctx.httpOptions({ ca, pin: "any" }));
  const error = await client
    .send({ method: "HEAD", url: new URL(url), retries: false })
    .catch((cause: unknown) => cause);
  await client.close();
  return error instanceof PinMismatch ? error.certificate : undefined;
}
