import { probeAccess } from "../../api/access.js";
import type { AuthorizationToken } from "../../api/types.js";
import { AppError, errorMessage, UsageError } from "../../kit/errors.js";
import { ClosedPipe } from "../../kit/output/output.js";
import type { Profiles } from "../../kit/profiles/store.js";
import { isNullDevice } from "../../kit/terminal/io.js";
import { formatJson } from "../../kit/values/json.js";
import type { TlexContext } from "../context.js";
import { revealedTokenView } from "../text/resources.js";

/** Create, prove, hand over, store, delete: in that order, so that a failure at any step leaves a working token. */
export async function rotateToken(ctx: TlexContext, old: AuthorizationToken, keepOld: boolean): Promise<void> {
  const [{ tokens }, settings] = [await ctx.api(), await ctx.settings()];
  const inUse = old.token === settings.secret;
  const holders = (stored: Profiles): string[] =>
    Object.entries(stored.profiles).flatMap(([name, { url, secret }]) =>
      url === settings.url && secret === old.token ? name : [],
    );
  const profiles = ctx.flags.demo ? [] : holders(await ctx.profiles.read());
  // Any other token can be read back later, but not one that was our only way in.
  if (inUse && !keepOld && profiles.length === 0) await requireSecretInOutput(ctx, old);
  if (!keepOld) {
    const consequence = inUse ? "The token now in use stops working." : "Whatever uses the old token loses its access.";
    await ctx.prompt.confirm(`Replace and delete token ${old.uuid}`, consequence);
  }

  const oldWorks = `The old token ${old.uuid} still works`;
  const fresh = await step(() => tokens.create(old.authorization), `${oldWorks}.`);
  ctx.log.protect(fresh.token);
  ctx.log.status(`Created token ${fresh.uuid}. The old one stays until this one is proved and handed over.`);
  try {
    await probeAccess(await ctx.clientFor({ ...settings, secret: fresh.token }));
  } catch (error) {
    const fate = await tokens.delete(fresh.uuid).then(
      () => "was deleted again",
      () => "could not be deleted",
    );
    throw explain(error, `The new token ${fresh.uuid} failed its test and ${fate}. ${oldWorks}.`);
  }

  const bothWork = `${oldWorks}, and so does the new one, ${fresh.uuid}.`;
  await step(() => ctx.out.item(fresh, revealedTokenView), `The new token was not handed over. ${bothWork}`);
  if (profiles.length > 0) {
    const store = (stored: Profiles): void => {
      for (const name of holders(stored)) ctx.profiles.require(stored, name).secret = fresh.token;
    };
    await step(() => ctx.profiles.update(store), `The profile keeps the old token. ${bothWork}`);
    ctx.log.success(`Stored the new token in profile ${profiles.join(", ")}.`);
  }
  if (inUse && !profiles.some((name) => settings.secretOrigin === `profile ${name}`)) {
    const place = settings.profile?.secretCommand ? "what the profile's token command reads" : settings.secretOrigin;
    ctx.log.warn(`The old token came from ${place}. Put the new one there.`);
  }

  const removal = `tlex tokens delete ${old.uuid}`;
  if (keepOld) return ctx.log.note(`${oldWorks}. When nothing uses it any more: ${removal}`);
  await step(
    () => tokens.delete(old.uuid),
    `The new token ${fresh.uuid} works. The old one may too; finish with "${removal}".`,
  );
  ctx.log.success(`Deleted the old token ${old.uuid}.`);
}

/** Tries the output flags on the old token, which has the same shape as the new one will. */
async function requireSecretInOutput(ctx: TlexContext, old: AuthorizationToken): Promise<void> {
  const jq = await ctx.out.jq();
  const isPrinted = jq ? jq.filter(formatJson(old)).includes(old.token) : ctx.out.format !== "quiet";
  if (isPrinted && !isNullDevice(ctx.io.stdout)) return;
  const why = isPrinted ? "The output is thrown away, which" : "These output flags";
  throw new UsageError(`${why} would hide the new token, and no profile would store it`, {
    hint: "Nothing was changed. Use --json or --jq .token, and keep what it prints.",
  });
}

async function step<T>(work: () => Promise<T>, state: string): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw explain(error, state);
  }
}

function explain(error: unknown, state: string): AppError {
  const message = `${error instanceof ClosedPipe ? "The output was closed" : errorMessage(error)}. ${state}`;
  return error instanceof AppError
    ? error.restate(message, { hint: undefined })
    : new AppError(message, { cause: error });
}
