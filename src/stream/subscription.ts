import type { TlexClient } from "../api/client.js";
import { defaultSecurity, sessionTlcs } from "../api/sessions.js";
import { SESSION_TYPES, type SecurityMode, type Session, type SessionType, SINGLEPLEX } from "../api/types.js";
import { Channels, inSessions } from "./channels.js";
import { RegistryWatch } from "./registry-watch.js";
import { domainOf, type Registry, readRegistry, resolveSelection, type Selection, unnamedVlog } from "./selection.js";
import type { StreamOptions, Subscription } from "./stream-options.js";

export interface SubscribeOptions extends Selection, StreamOptions {
  /** By default that of the registered TLCs. */
  domain?: string;
  type?: SessionType;
  securityMode?: SecurityMode;
  /** How often the registry is read, to follow its changes. A minute by default. */
  refreshMs?: number;
}

/** Connects to the selected TLCs over as many sessions as they need. Rejects if a first attempt fails, unless `keepGoing` is set. */
export async function subscribe(client: TlexClient, options: SubscribeOptions): Promise<Subscription> {
  const registry = await readRegistry(client, options.signal);
  const onMissing = options.keepGoing ? ({ message }: Error): void => options.onWarning?.(`${message}.`) : undefined;
  return subscribeTo(client, resolveSelection(options, registry, onMissing), registry, options);
}

/** As `subscribe`, for a caller that has already resolved the selection. `waited` is reported as a gap before the start. */
export async function subscribeTo(
  client: TlexClient,
  tlcs: readonly string[],
  registry: Registry,
  options: SubscribeOptions,
  waited?: { from: number; reason: string },
): Promise<Subscription> {
  const { domain = domainOf(registry), type, securityMode = defaultSecurity(client.url) } = options;
  const channels = new Channels({ client, ca: client.ca, request: { domain, type, securityMode } }, options);
  const vlog = unnamedVlog(options, registry);
  const [required, optional] = [tlcs.filter((tlc) => !vlog.has(tlc)), tlcs.filter((tlc) => vlog.has(tlc))];
  if (waited) channels.missed(required, waited);
  await channels.start([
    ...inSessions(required).map((group) => ({ tlcs: group })),
    ...inSessions(optional).map((group) => ({ tlcs: group, isOptional: required.length > 0 })),
  ]);
  if (registry) channels.follow(new RegistryWatch(client, options, tlcs, registry));
  return channels;
}

/** Connects to a session made earlier. With a client, a lost session is replaced by one like it. */
export async function attach(
  session: Session,
  access: { client?: TlexClient; ca?: string },
  options: StreamOptions,
): Promise<Subscription> {
  const request = {
    domain: session.domain ?? "",
    type: SESSION_TYPES.find((type) => type === session.type),
    securityMode: session.details?.securityMode === "NONE" ? "NONE" : "TLSv1.2",
    singleplex: session.protocol === SINGLEPLEX,
  } as const;
  const { client, ca } = access;
  const channels = new Channels(
    { client, ca, request },
    client ? options : { ...options, maxRetries: 0, keepGoing: false },
  );
  await channels.start([{ tlcs: sessionTlcs(session), session }]);
  return channels;
}
