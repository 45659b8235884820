import * as v from "valibot";
import type { Authorization, AuthorizationToken, Directory } from "../exchange/directory.js";
import { familyOf, ROLES } from "../roles.js";
import { type Call, found, HttpError, parseBody, type Route } from "./route.js";

const needs = "manage authorizations";

const AuthorizationBody = v.object({
  role: v.picklist(ROLES),
  domain: v.optional(v.string()),
  account: v.optional(v.string()),
  tlcIdentifiers: v.nullish(v.array(v.string())),
});
const TokenBody = v.object({ authorization: v.string() });

export function authorizationRoutes(directory: Directory): Route[] {
  function list({ caller }: Call): Authorization[] {
    return [...directory.authorizations.values()].filter(({ account }) => account === caller.account);
  }

  function get(call: Call): Authorization {
    const authorization = list(call).find(({ uuid }) => uuid === call.id);
    return found(authorization, "Authorization");
  }

  function create(call: Call): Authorization {
    const { role, tlcIdentifiers } = requestedGrant(call);
    return directory.authorize(role, tlcIdentifiers);
  }

  /** A PUT replaces: a `tlcIdentifiers` that is left out is gone. */
  function update(call: Call): Authorization {
    return Object.assign(get(call), requestedGrant(call));
  }

  return [
    { method: "POST", path: "/authorizations", needs, handle: create },
    { method: "GET", path: "/authorizations", needs, handle: list },
    { method: "GET", path: "/authorizations/:id", needs, handle: get },
    { method: "PUT", path: "/authorizations/:id", needs, handle: update },
    { method: "DELETE", path: "/authorizations/:id", needs, handle: (call) => directory.revoke(get(call)) },
  ];
}

function requestedGrant({ caller, body }: Call): Pick<Authorization, "role" | "tlcIdentifiers"> {
  const { role, domain = caller.domain, account = caller.account, tlcIdentifiers } = parseBody(AuthorizationBody, body);
  if (familyOf(role) !== familyOf(caller.role)) throw new HttpError(403, `${caller.role} may not grant ${role}`);
  if (domain !== caller.domain || account !== caller.account) {
    throw new HttpError(403, "An authorization cannot be given to another domain or account");
  }
  return { role, tlcIdentifiers: tlcIdentifiers ?? undefined };
}

export function tokenRoutes(directory: Directory): Route[] {
  function ownAuthorization({ caller }: Call, uuid: string): Authorization | undefined {
    const authorization = directory.authorizations.get(uuid);
    return authorization?.account === caller.account ? authorization : undefined;
  }

  function requestedAuthorization(call: Call): Authorization {
    return found(ownAuthorization(call, parseBody(TokenBody, call.body).authorization), "Authorization");
  }

  function list(call: Call): AuthorizationToken[] {
    const only = call.query.get("authorization");
    return [...directory.tokens.values()].filter(
      ({ authorization }) => ownAuthorization(call, authorization) && (only === null || only === authorization),
    );
  }

  function get(call: Call): AuthorizationToken {
    const token = directory.tokens.get(call.id);
    return found(token && ownAuthorization(call, token.authorization) && token, "Authorization token");
  }

  function create(call: Call): AuthorizationToken {
    return directory.issueToken(requestedAuthorization(call));
  }

  function update(call: Call): AuthorizationToken {
    return Object.assign(get(call), { authorization: requestedAuthorization(call).uuid });
  }

  function remove(call: Call): void {
    directory.tokens.delete(get(call).uuid);
  }

  return [
    { method: "POST", path: "/authorizationtokens", needs, handle: create },
    { method: "GET", path: "/authorizationtokens", needs, handle: list },
    { method: "GET", path: "/authorizationtokens/:id", needs, handle: get },
    { method: "PUT", path: "/authorizationtokens/:id", needs, handle: update },
    { method: "DELETE", path: "/authorizationtokens/:id", needs, handle: remove },
  ];
}
