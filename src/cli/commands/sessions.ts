import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import { sessionTlcs } from "../../api/sessions.js";
import { MULTIPLEX, type Session, SINGLEPLEX } from "../../api/types.js";
import { NotFoundError, UsageError } from "../../kit/errors.js";
import { command, listOf, withOptions } from "../../kit/program/define.js";
import { formatDuration } from "../../kit/values/duration.js";
import { listSome, quote } from "../../kit/values/text.js";
import { matcher, resolveSelection } from "../../stream/selection.js";
import type { TlexContext } from "../context.js";
import { pickSession } from "../input/pick.js";
import { chooseTlcs } from "../input/selection.js";
import {
  asOption,
  parseSessionType,
  type SelectionFlags,
  selectionOptions,
  tlcOption,
  whereOption,
} from "../input/selection-flags.js";
import { claim, takeoverOption } from "../input/takeover.js";
import { tlcFilter } from "../input/tlc-filter.js";
import { labelled, sessionView } from "../text/resources.js";

const USUAL_EXPIRY_MS = 5000;

export function members(ctx: TlexContext): CommandUnknownOpts[] {
  return [create, list, get, update, remove].map((member) => member(ctx));
}

function create(ctx: TlexContext): CommandUnknownOpts {
  const text = {
    summary: "Create a streaming session",
    details: 'It expires unless something connects within seconds. To watch a TLC, "tlex stream tail" makes its own.',
    examples: [
      "tlex sessions create --tlc NLZH0023",
      "tlex sessions create --tlc NLZH0023 --json | tlex stream tail --session - --count 3",
    ],
  };
  return withOptions<SelectionFlags>(command("create", text), selectionOptions())
    .addOption(asOption())
    .option("--singleplex", "with --as tlc: a session of one TLC, not named in each datagram")
    .addOption(takeoverOption())
    .action(async ({ as: type = "Monitor", singleplex, takeover, ...flags }) => {
      ctx.actsAs = type;
      const tlcs = await chooseTlcs(ctx, flags);
      const [api, domain] = [await ctx.api(), await ctx.domain()];
      const request = { domain, type, tlcs, singleplex, securityMode: ctx.flags.security };
      const session = await claim(ctx, tlcs, takeover, () => api.sessions.create(request));
      await ctx.out.item(session, sessionView(await ctx.names()));
      const left = Date.parse(session.details?.listener?.expiration ?? "") - Date.now();
      const seconds = formatDuration(left > 0 ? Math.ceil(left / 1000) * 1000 : USUAL_EXPIRY_MS);
      ctx.log.note(`The listener expires in ${seconds}, and takes one connection. To connect in time:`);
      ctx.log.note("  tlex sessions create … --json | tlex stream tail --session -");
    });
}

function list(ctx: TlexContext): CommandUnknownOpts {
  return command("list", {
    summary: "List the account's active sessions",
    examples: ["tlex sessions list", "tlex sessions list --type monitor --tlc NLZH0023 --quiet"],
  })
    .option("--type <session-type>", "only monitor, broker or tlc sessions", parseSessionType)
    .option("--protocol <protocol>", "only multiplex, singleplex or another protocol", parseProtocol)
    .addOption(tlcOption("only sessions that hold these TLCs"))
    .addOption(whereOption())
    .action(async ({ type, protocol, ...flags }) => {
      const isSelected = await tlcFilter(ctx, flags);
      // The specification lacks the first two filters, so a service may ignore them.
      const isWanted = (session: Session): boolean =>
        (!type || session.type === type) &&
        (!protocol || session.protocol === protocol) &&
        (!isSelected || sessionTlcs(session).some(isSelected));
      const sessions = await (await ctx.api()).sessions.list({ type, protocol });
      await ctx.out.list(sessions.filter(isWanted), sessionView(await ctx.names()));
    });
}

function parseProtocol(text: string): string {
  const known = [MULTIPLEX, SINGLEPLEX, "VLOG"];
  return known.find((name) => `_${name}`.toLowerCase().endsWith(`_${text.toLowerCase()}`)) ?? text;
}

function get(ctx: TlexContext): CommandUnknownOpts {
  return command("get", { summary: "Show an active session", examples: ["tlex sessions get <session>"] })
    .argument("[session]", "its token")
    .action(async (typed) => {
      const token = typed ?? (await pickSession(ctx));
      await ctx.out.item(await (await ctx.api()).sessions.get(token), sessionView(await ctx.names()));
    });
}

function update(ctx: TlexContext): CommandUnknownOpts {
  const text = {
    summary: "Change the TLCs of a running session",
    details: "--add and --remove change the list; --tlc, --tlc-file and --all replace it.",
    examples: [
      "tlex sessions update <session> --add NLZH0024 --remove NLZH0025",
      "tlex sessions update <session> --tlc NLZH0024",
    ],
  };
  return withOptions<SelectionFlags>(command("update", text), selectionOptions())
    .argument("[session]", "its token")
    .option("--add <tlc>", "add these TLCs", listOf(String))
    .option("--remove <tlc>", "take these TLCs out", listOf(String))
    .action(async (typed, { add, remove = [], ...flags }) => {
      const [edits, selects] = [add !== undefined || remove.length > 0, Object.keys(flags).length > 0];
      if (!edits && !selects && !ctx.prompt.interactive) {
        throw new UsageError("Nothing to change", { hint: "Pass --add, --remove or --tlc." });
      }
      const token = typed ?? (await pickSession(ctx));
      const { sessions } = await ctx.api();
      const session = await sessions.get(token);
      const present = sessionTlcs(session);
      const base = edits && !selects ? present : await chooseTlcs(ctx, flags, { present });
      const added = add ? resolveSelection({ tlcs: add }, await ctx.registry()) : [];
      const tlcs = remove.reduce(without, [...new Set([...base, ...added])]);
      await ctx.out.item(await sessions.update(session, tlcs), sessionView(await ctx.names()));
    });
}

function without(tlcs: string[], typed: string): string[] {
  const isRemoved = matcher({ tlcs: [typed] });
  if (tlcs.some(isRemoved)) return tlcs.filter((tlc) => !isRemoved(tlc));
  throw new NotFoundError(`The session does not hold ${quote(typed)}`, { hint: `It holds ${listSome(tlcs, 10)}.` });
}

function remove(ctx: TlexContext): CommandUnknownOpts {
  return command("delete", {
    summary: "End a session and disconnect its client",
    examples: ["tlex sessions delete <session> --yes"],
  })
    .argument("[session]", "its token")
    .action(async (typed) => {
      const token = typed ?? (await pickSession(ctx));
      const { sessions } = await ctx.api();
      const tlcs = listSome(labelled(await ctx.names(), sessionTlcs(await sessions.get(token))));
      await ctx.prompt.confirm(`End session ${token}`, `Its client is disconnected${tlcs && ` from ${tlcs}`}.`);
      await sessions.delete(token);
      ctx.log.success(`Ended session ${token}.`);
    });
}
