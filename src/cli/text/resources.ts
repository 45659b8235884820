import { seesWholeDomain } from "../../api/roles.js";
import { sessionTlcs } from "../../api/sessions.js";
import type { Authorization, AuthorizationToken, Session, Tlc } from "../../api/types.js";
import type { Detail } from "../../kit/output/details.js";
import type { View } from "../../kit/output/output.js";
import type { Column } from "../../kit/output/table.js";
import { flatten } from "../../kit/values/json.js";
import type { Names } from "../input/names.js";

/** A column with each TLC's name, or no column when no names are in use. */
export function nameColumn<T>(names: Names, tlc: (row: T) => string | undefined): Column<T>[] {
  return names.any ? [{ header: "name", value: (row) => names.of(tlc(row) ?? null) }] : [];
}

/** Each identifier with its name. */
export function labelled(names: Names, tlcs: readonly unknown[]): string[] {
  return tlcs.map((tlc) => names.label(String(tlc)));
}

/** Every field of a resource, with names beside the identifiers of TLCs. */
function namedDetails(resource: object, names: Names): Detail[] {
  return [...flatten(resource)].map(([path, value]) => {
    const holdsTlcs = value && /^identifier$|\btlcIdentifiers?$/.test(path);
    return [path, holdsTlcs ? labelled(names, [value].flat()) : value];
  });
}

export function tlcView(names: Names): View<Tlc> {
  return {
    id: (tlc) => tlc.identifier,
    empty: "No TLCs.",
    columns: [
      { header: "identifier", value: (tlc) => tlc.identifier, narrow: "never" },
      ...nameColumn<Tlc>(names, (tlc) => tlc.identifier),
      { header: "type", value: (tlc) => tlc.type },
      { header: "domain", value: (tlc) => tlc.domain },
      { header: "uuid", value: (tlc) => tlc.uuid, narrow: names.any ? "prefix" : "never" },
      { header: "account", value: (tlc) => tlc.account, narrow: "drop" },
    ],
    details: (tlc) => namedDetails(tlc, names),
  };
}

export function sessionView(names: Names): View<Session> {
  return {
    id: (session) => session.token,
    empty: "No active sessions.",
    columns: [
      { header: "token", value: (session) => session.token, narrow: "never" },
      { header: "type", value: (session) => session.type },
      { header: "security", value: (session) => session.details?.securityMode, narrow: "drop" },
      { header: "protocol", value: (session) => session.protocol, narrow: "drop" },
      { header: "tlcs", value: (session) => labelled(names, sessionTlcs(session)) },
    ],
    details: (session) => namedDetails(session, names).map(([path, value]) => [path.replace(/^details\./, ""), value]),
  };
}

export function authorizationView(names: Names): View<Authorization> {
  const reach = ({ role, tlcIdentifiers }: Authorization): string | string[] => {
    if (!Array.isArray(tlcIdentifiers) || tlcIdentifiers.length === 0) return "any";
    return seesWholeDomain(role) ? "any (list ignored)" : labelled(names, tlcIdentifiers);
  };
  return {
    id: (authorization) => authorization.uuid,
    empty: "No authorizations.",
    columns: [
      { header: "uuid", value: (authorization) => authorization.uuid, narrow: "never" },
      { header: "role", value: (authorization) => authorization.role, narrow: "never" },
      { header: "domain", value: (authorization) => authorization.domain },
      { header: "account", value: (authorization) => authorization.account, narrow: "drop" },
      { header: "tlcs", value: reach },
    ],
    details: (authorization) => namedDetails(authorization, names),
  };
}

export const tokenView = { id: (token: AuthorizationToken): string => token.uuid };

/** For a command that hands over a new secret. */
export const revealedTokenView = { ...tokenView, reveals: true };

/** What the table of tokens shows beside the service's own fields. */
export interface TokenFacts {
  /** The role of each authorization, by its uuid. */
  roles: ReadonlyMap<string, string | undefined>;
  /** The uuid of the token that this command runs with. */
  inUse: string | undefined;
}

/**
 * With `reveals`, the user asked for the secrets, so a narrow terminal puts each on a line of its own instead of
 * dropping it.
 */
export function tokenListView({ roles, inUse }: TokenFacts, reveals: boolean): View<AuthorizationToken> {
  return {
    ...tokenView,
    empty: "No tokens.",
    columns: [
      { header: "uuid", value: (token) => token.uuid, narrow: "never" },
      { header: "role", value: (token) => roles.get(token.authorization), narrow: "never" },
      { header: "status", value: (token) => (token.uuid === inUse ? "in use" : "") },
      { header: "authorization", value: (token) => token.authorization, narrow: reveals ? "drop" : undefined },
      { header: "token", value: (token) => token.token, narrow: reveals ? "below" : "drop" },
    ],
  };
}
