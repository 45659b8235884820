import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import type { Context } from "../context.js";
import { UsageError } from "../errors.js";
import type { View } from "../output/output.js";
import type { Profile, Profiles } from "../profiles/store.js";
import { command, group } from "../program/define.js";
import { MASK } from "../values/secrets.js";

interface ShownProfile {
  name: string;
  current: boolean;
  url: string;
  [field: string]: unknown;
}

export function profileView({ product }: Context): View<ShownProfile> {
  const { name, secretName, extraSettings } = product;
  return {
    id: (profile) => profile.name,
    empty: `No profiles yet. Add one with "${name} login".`,
    columns: [
      { header: "name", value: (profile) => profile.name, narrow: "never" },
      { header: "current", value: (profile) => (profile.current ? "yes" : "no") },
      { header: "url", value: (profile) => profile.url },
      { header: secretName, value: (profile) => (profile[`${secretName}Command`] ? "from a command" : "stored") },
      ...extraSettings.map((setting) => ({ header: setting, value: (profile: ShownProfile) => profile[setting] })),
    ],
  };
}

/** A profile as commands print it. The secret is called "token" or "password", as the product calls it. */
export function showProfile(ctx: Context, stored: Profiles, name: string): ShownProfile {
  const { url, secret, secretCommand, settings, caFile, pin, allowHttp }: Profile = ctx.profiles.require(stored, name);
  const { secretName } = ctx.product;
  const fields = {
    [secretName]: ctx.flags.showSecrets ? secret : secret && MASK,
    [`${secretName}Command`]: secretCommand,
    ...settings,
    caFile,
    pin,
    allowHttp,
  };
  const set = Object.entries(fields).filter(([, value]) => value !== undefined);
  return { name, current: stored.current === name, url, ...Object.fromEntries(set) };
}

export function profilesCommand(ctx: Context): CommandUnknownOpts {
  const { name: program, secretName } = ctx.product;
  const pick = (): Promise<string> =>
    ctx.prompt.pick(
      {
        message: "Which profile?",
        otherwise: new UsageError("No profile given", { hint: `See "${program} profiles list".` }),
      },
      async () =>
        Object.entries((await ctx.profiles.read()).profiles).map(([name, { url }]) => ({
          label: `${name}  ${url}`,
          value: name,
        })),
    );

  const list = command("list", { summary: "List the stored profiles", examples: [`${program} profiles list`] }).action(
    async () => {
      const stored = await ctx.profiles.read();
      const shown = Object.keys(stored.profiles).map((name) => showProfile(ctx, stored, name));
      await ctx.out.list(shown, profileView(ctx));
    },
  );

  const show = command("show", { summary: "Show a profile", examples: [`${program} profiles show default`] })
    .argument("[profile]", "its name (default: the one in use)")
    .action(async (typed) => {
      const stored = await ctx.profiles.read();
      const name = typed ?? ctx.given("profile") ?? stored.current ?? (await pick());
      await ctx.out.item(showProfile(ctx, stored, name), profileView(ctx));
    });

  const use = command("use", {
    summary: "Make a profile the current one",
    examples: [`${program} profiles use default`],
  })
    .argument("[profile]", "its name")
    .action(async (typed) => {
      const name = typed ?? (await pick());
      await ctx.profiles.update((stored) => {
        ctx.profiles.require(stored, name);
        stored.current = name;
      });
      ctx.log.success(`Now using profile ${name}.`);
    });

  const remove = command("remove", {
    summary: "Remove a profile from this machine",
    details: `The profile's ${secretName} stays valid at the service.`,
    examples: [`${program} profiles remove default --yes`],
  })
    .argument("[profile]", "its name")
    .action(async (typed) => {
      const name = typed ?? (await pick());
      const { secret } = ctx.profiles.require(await ctx.profiles.read(), name);
      await ctx.prompt.confirm(`Remove profile ${name}`, secret && `Its stored ${secretName} is deleted too.`);
      await ctx.profiles.update((stored) => {
        delete stored.profiles[name];
        // No other profile becomes the current one, or the next command would go to a host that the user did not choose.
        if (stored.current === name) delete stored.current;
      });
      ctx.log.success(`Removed profile ${name}.`);
    });

  return group("profiles", "Manage stored connections", [list, show, use, remove]);
}
