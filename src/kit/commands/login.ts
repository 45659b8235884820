import { resolve } from "node:path";
import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import type { Context } from "../context.js";
import { AppError } from "../errors.js";
import { parseBaseUrl, requireEncryption } from "../http/address.js";
import { notGiven } from "../product.js";
import type { Settings } from "../profiles/settings.js";
import { findProfile, type Profile, parseProfileName } from "../profiles/store.js";
import { command } from "../program/define.js";
import { profileView, showProfile } from "./profiles.js";

export interface LoginSteps {
  examples: readonly string[];
  /** The product's own settings that login asks for before the secret, each with its question. */
  ask?: (extra: Settings["extra"]) => Readonly<Record<string, string>>;
  /** Throws unless the service accepts these settings. Returns a sentence about the account, to show to the user. */
  verify(settings: Settings): Promise<string>;
}

export function loginCommand(ctx: Context, steps: LoginSteps): CommandUnknownOpts {
  const { secretName } = ctx.product;
  const login: CommandUnknownOpts = command("login", {
    summary: `Verify a URL and a ${secretName}, and store them as a profile`,
    details: `Login asks for whatever the flags and the environment do not give. --profile names the profile (by default the current one, or "default"), which becomes the current one. If the server's certificate cannot be verified, it shows the certificate and offers to pin it; a script passes --pin.`,
    examples: steps.examples,
  }).option(
    `--${secretName}-command <command>`,
    `store a shell command that prints the ${secretName}, not the ${secretName} itself`,
  );

  return login.action(async () => {
    const typedCommand = login.getOptionValue(`${secretName}Command`);
    const secretCommand = typeof typedCommand === "string" ? typedCommand : undefined;
    const before = await ctx.profiles.read();
    const name = parseProfileName(ctx.given("profile") ?? before.current ?? "default");
    const earlier = findProfile(before, name);
    const url = await askUrl(ctx, earlier);
    const kept = earlier?.url === url ? earlier : undefined;
    const allowHttp = ctx.flag("allowHttp") === true || kept?.allowHttp;
    requireEncryption(url, allowHttp);
    if (earlier && !kept && ctx.given("profile") === undefined) {
      await ctx.prompt.confirm(
        `Replace profile ${name}`,
        `Profile ${name} is for ${earlier.url}. To add a second profile instead, pass --profile NAME.`,
      );
    }

    const settings = await askCredentials(ctx, steps, { url, kept, secretCommand });
    const learned = await steps.verify(settings).catch(async (error: unknown) => {
      if (!(error instanceof AppError && error.code === "tls") || ctx.given("pin") !== undefined) throw error;
      settings.pin = await (await import("./pinning.js")).offerPin(ctx, settings, error);
      return steps.verify(settings);
    });
    const caFile = ctx.given("caFile") ?? kept?.caFile;
    const extra = Object.entries(settings.extra).filter((entry): entry is [string, string] => entry[1] !== undefined);
    const profile: Profile = {
      url,
      ...(secretCommand === undefined ? { secret: settings.secret } : { secretCommand }),
      caFile: caFile && resolve(caFile),
      pin: settings.pin,
      allowHttp,
      settings: Object.fromEntries(extra),
    };
    await ctx.profiles.update((stored) => {
      stored.profiles[name] = profile;
      stored.current = name;
    });
    ctx.log.success(`Logged in to ${url}. ${learned}`);
    if (settings.pin) ctx.log.note(`Pinned its certificate: ${settings.pin}`);
    ctx.log.note(`Stored as profile ${name} in ${ctx.profiles.path}.`);
    if (ctx.out.format !== "table")
      await ctx.out.item(showProfile(ctx, await ctx.profiles.read(), name), profileView(ctx));
  });
}

async function askUrl(ctx: Context, earlier: Profile | undefined): Promise<string> {
  const check = (text: string): string => parseBaseUrl(text, ctx.product.basePath);
  const known = ctx.given("url") ?? (ctx.prompt.interactive ? undefined : earlier?.url);
  const question = { message: "URL of the API:", otherwise: notGiven(ctx.product, "URL", "--url", "url") };
  return check(known ?? (await ctx.prompt.text(question, { default: earlier?.url, check })));
}

async function askCredentials(
  ctx: Context,
  steps: LoginSteps,
  { url, kept, secretCommand }: { url: string; kept?: Profile; secretCommand?: string },
): Promise<Settings> {
  const { askSecret, givenSecret, otherSettings } = await import("../profiles/settings.js");
  const { runSecretCommand } = await import("../profiles/secret.js");
  const { secretName } = ctx.product;
  const other = await otherSettings(ctx, kept);
  const extra = { ...other.extra };
  for (const [setting, message] of Object.entries(steps.ask?.(extra) ?? {})) {
    extra[setting] ??= await ctx.prompt.text({
      message,
      otherwise: notGiven(ctx.product, setting, `--${setting}`, setting),
    });
  }
  const credential =
    secretCommand === undefined
      ? ((await givenSecret(ctx)) ?? (await askSecret(ctx)))
      : { secret: await runSecretCommand(secretCommand, ctx.product), secretOrigin: `the ${secretName} command` };
  ctx.log.protect(credential.secret);
  return { url, ...credential, ...other, extra };
}
