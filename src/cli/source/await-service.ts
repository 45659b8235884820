import { AppError, AuthError, errorMessage, hasStatus, NotFoundError, UsageError } from "../../kit/errors.js";
import { sleep } from "../../kit/timers.js";
import { Backoff } from "../../stream/backoff.js";
import { TokenGrace, type TokenOptions, TokenRenewal } from "../../stream/token.js";
import type { TlexContext } from "../context.js";

// A token that has never worked is most likely wrong, and whoever typed it should hear so soon.
const UNPROVEN_GRACE_MS = 5000;

/** A stretch at the start of a run in which the service could not be used. */
export interface Wait {
  from: number;
  reason: string;
}

/**
 * For `--keep-going`: reads the registry until the service answers, so that `ctx.registry()` then has it. Rejects with
 * the last failure if the run is stopped first, and with the refusal of a token that is not accepted.
 */
export async function awaitService(
  ctx: TlexContext,
  options: TokenOptions,
  signal: AbortSignal,
): Promise<Wait | undefined> {
  const api = await ctx.api();
  const graceOf = (tokenGraceMs?: number): TokenGrace =>
    new TokenGrace(new TokenRenewal(api, { ...options, tokenGraceMs }, signal));
  // A 403 may be a proxy's, which says nothing about the token.
  const graces = { 401: graceOf(options.tokenGraceMs ?? UNPROVEN_GRACE_MS), 403: graceOf(options.tokenGraceMs) };
  const backoff = new Backoff();
  const from = Date.now();
  let reason: string | undefined;
  for (let wasForbidden = false; ; ) {
    try {
      const registry = await ctx.registry();
      if (registry?.length === 0) throw new NotFoundError("No TLC is registered in this domain");
      if (registry) return reason === undefined ? undefined : { from, reason };
      // Some roles may stream but not read the registry. We assume such a role after two 403s while sessions can be listed.
      await api.sessions.list({}, { signal, retries: false });
      if (wasForbidden) return reason === undefined ? undefined : { from, reason };
      wasForbidden = true;
    } catch (error) {
      if (!(error instanceof AppError) || error instanceof UsageError) throw error;
      wasForbidden = false;
      if (errorMessage(error) !== reason) ctx.log.warn(`Waiting for the service. ${errorMessage(error)}.`);
      reason = errorMessage(error);
      if (error instanceof AuthError) await graces[hasStatus(error, 403) ? 403 : 401].refused(error);
      await sleep(backoff.next(), signal);
      if (signal.aborted) throw error.restate(`The run ended before it could connect. ${error.message}`);
    }
    ctx.forgetRegistry();
  }
}
