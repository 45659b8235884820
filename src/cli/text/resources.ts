import { sessionTlcs } from "../../api/sessions.js";
import type { Authorization, AuthorizationToken, Session, Tlc } from "../../api/types.js";
import type { View } from "../../kit/output/output.js";
import { flatten } from "../../kit/values/json.js";

export const tlcView: View<Tlc> = {
  id: (tlc) => tlc.identifier,
  empty: "No TLCs.",
  columns: [
    { header: "identifier", value: (tlc) => tlc.identifier, narrow: "never" },
    { header: "type", value: (tlc) => tlc.type },
    { header: "domain", value: (tlc) => tlc.domain },
    { header: "uuid", value: (tlc) => tlc.uuid, narrow: "never" },
    { header: "account", value: (tlc) => tlc.account, narrow: "drop" },
  ],
};

export const sessionView: View<Session> = {
  id: (session) => session.token,
  empty: "No active sessions.",
  columns: [
    { header: "token", value: (session) => session.token, narrow: "never" },
    { header: "type", value: (session) => session.type },
    { header: "security", value: (session) => session.details?.securityMode, narrow: "drop" },
    { header: "protocol", value: (session) => session.protocol, narrow: "drop" },
    { header: "tlcs", value: sessionTlcs },
  ],
  details: (session) => [...flatten(session)].map(([path, value]) => [path.replace(/^details\./, ""), value]),
};

export const authorizationView: View<Authorization> = {
  id: (authorization) => authorization.uuid,
  empty: "No authorizations.",
  columns: [
    { header: "uuid", value: (authorization) => authorization.uuid, narrow: "never" },
    { header: "role", value: (authorization) => authorization.role, narrow: "never" },
    { header: "domain", value: (authorization) => authorization.domain },
    { header: "account", value: (authorization) => authorization.account, narrow: "drop" },
    { header: "tlcs", value: (authorization) => authorization.tlcIdentifiers ?? "any" },
  ],
};

export const tokenView: View<AuthorizationToken> = {
  id: (token) => token.uuid,
  empty: "No tokens.",
  columns: [
    { header: "uuid", value: (token) => token.uuid, narrow: "never" },
    { header: "authorization", value: (token) => token.authorization },
    { header: "token", value: (token) => token.token, narrow: "drop" },
  ],
};

/** For when the secret is the point, so that a narrow terminal may not leave it out. */
export const revealedTokenView: View<AuthorizationToken> = {
  ...tokenView,
  reveals: true,
  columns: [
    { header: "uuid", value: (token) => token.uuid, narrow: "never" },
    { header: "authorization", value: (token) => token.authorization, narrow: "drop" },
    { header: "token", value: (token) => token.token, narrow: "below" },
  ],
};
