import { lazyKeyPair } from "./certificate.js";
import type { Defect } from "./defects.js";
import { Driver } from "./driver.js";
import { Directory, DOMAIN } from "./exchange/directory.js";
import { Exchange } from "./exchange/exchange.js";
import { controllerSessions, pastSessions } from "./exchange/history.js";
import { listenForStreams } from "./exchange/listener.js";
import { type PublishListener, Router } from "./exchange/router.js";
import { EndReason } from "./exchange/session.js";
import { emptyStats, type Stats } from "./exchange/stats.js";
import type { Fault, FaultName } from "./faults.js";
import { DEFAULT_TLC_COUNT, tlcIdentifiers } from "./identifiers.js";
import { startFaults } from "./injector.js";
import { DEFAULT_LIMITS, type Limits } from "./limits.js";
import type { Publication } from "./publication.js";
import { DEFAULT_SEED, Random } from "./random.js";
import { authorizationRoutes, tokenRoutes } from "./rest/authorizations.js";
import { logRoutes } from "./rest/logs.js";
import { type ApiServer, serveApi } from "./rest/server.js";
import { sessionRoutes } from "./rest/sessions.js";
import { tlcRoutes } from "./rest/tlcs.js";
import { ApiTrouble } from "./rest/trouble.js";
import type { Role } from "./roles.js";
import type { SpatRate } from "./spat-rate.js";

export interface SandboxOptions {
  /** How many TLCs to register. Default 3. */
  tlcs?: number;
  /** Decides the intersections, their traffic, and every token and uuid. */
  seed?: number;
  /** The port of the REST API. By default the system chooses, as it does for `streamPort`. */
  port?: number;
  streamPort?: number;
  /** Serve the REST API over https. A stream can be TLS either way. */
  tls?: boolean;
  /** With `false`, the TLCs are registered and send nothing. */
  simulate?: boolean;
  faults?: readonly Fault[];
  defects?: readonly Defect[];
  /** When the simulated controllers send a SPATEM. Default: ten a second. */
  spat?: SpatRate;
  /** Also log the controllers' own sessions of the last 90 days. Those that still run are not listed as sessions. */
  logsControllers?: boolean;
  limits?: Partial<Limits>;
  /** Called for each payload that enters the exchange, but not when one is resent. */
  onPublish?: PublishListener;
  /** Called with the new MONITOR_ADMIN token when the fault `rotate` has replaced it. */
  onRotate?(token: string): void;
}

export interface Sandbox {
  /** Ends in `/api/v1`. */
  url: string;
  streamPort: number;
  domain: string;
  /** The MONITOR_ADMIN token at the start. `tokens` follows the fault `rotate`. */
  token: string;
  tokens: Record<Role, string>;
  tlcs: string[];
  /** The PEM to trust, for the API and the streams. */
  certificate(): Promise<string>;
  /** Publishes a payload as if that TLC had sent it. */
  publish(tlc: string, payloadType: number, payload: Uint8Array, origin?: number): void;
  /** Injects one fault now. */
  inject(fault: Fault | FaultName): void;
  stats(): Stats;
  /** Says Bye to every client and leaves no handle open. */
  close(): Promise<void>;
}

/** Starts a stand-in for the exchange, on loopback. */
export async function startSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  const { seed = DEFAULT_SEED, simulate = true, defects, spat, onPublish, onRotate } = options;
  const tlcs = tlcIdentifiers(options.tlcs ?? DEFAULT_TLC_COUNT);
  const keyPair = lazyKeyPair();
  const stats = emptyStats();
  const directory = new Directory(tlcs, new Random(seed, "directory"));
  const driver = simulate ? new Driver({ tlcs, seed, defects, spat }) : undefined;
  const router = new Router({ stats, onPublish, simulatedMap: (tlc) => driver?.mapOf(tlc) });
  const exchange = new Exchange({
    limits: { ...DEFAULT_LIMITS, ...options.limits },
    stats,
    router,
    random: new Random(seed, "sessions"),
    history: [
      ...(options.logsControllers ? controllerSessions(directory, new Random(seed, "controllers"), Date.now()) : []),
      ...pastSessions(directory, new Random(seed, "history"), Date.now()),
    ],
  });
  const publish = publisher(router, seed);

  const listener = await listenForStreams(exchange, options.streamPort ?? 0, keyPair);
  const trouble = new ApiTrouble();
  const routes = [
    ...sessionRoutes(directory, exchange, listener, trouble),
    ...logRoutes(exchange),
    ...tlcRoutes(directory, trouble, (tlc) => {
      exchange.dismissHolders(tlc, EndReason.tlcDeleted);
      driver?.retire(tlc);
      router.forget(tlc);
    }),
    ...authorizationRoutes(directory),
    ...tokenRoutes(directory),
  ];
  let api: ApiServer;
  try {
    const apiKeyPair = options.tls ? await keyPair() : undefined;
    api = await serveApi({ directory, routes, trouble, port: options.port ?? 0, keyPair: apiKeyPair });
  } catch (error) {
    await listener.close();
    throw error;
  }
  const random = new Random(seed, "faults");
  const faults = startFaults(options.faults ?? [], { exchange, router, directory, trouble, random, onRotate });
  driver?.start((tlc) => router.wantsSimulated(tlc), publish);

  return {
    url: api.url,
    streamPort: listener.port,
    domain: DOMAIN,
    token: directory.roleTokens.MONITOR_ADMIN,
    tokens: directory.roleTokens,
    tlcs,
    certificate: async () => (await keyPair()).cert,
    publish: (tlc, payloadType, payload, origin = Date.now()) =>
      publish({ tlc, from: "tlc", payloadType, origin, published: Date.now(), payload }),
    inject: faults.inject,
    stats: () => ({ ...stats }),
    async close(): Promise<void> {
      driver?.stop();
      faults.stop();
      await Promise.all([api.close(), listener.close()]);
      exchange.close();
    },
  };
}

/** Publishes for simulated senders. They have no session, so each gets a made-up session token. */
function publisher(router: Router, seed: number): (publication: Publication) => void {
  const tokens = new Map<string, string>();
  return (publication) => {
    const sender = publication.from === "tlc" ? publication.tlc : "the broker";
    const token = tokens.get(sender) ?? new Random(seed, `session of ${sender}`).token();
    tokens.set(sender, token);
    router.publish(publication, token);
  };
}
