import type { Field } from "../../core/fields.js";
import { type Action, action, type Resource, type Tweaks } from "../../core/table.js";
import * as bodies from "../fields/configuration.js";
import { statedOutcome } from "../outcomes.js";
import { keystoreActions, newKeystore, settings, trial } from "../verbs.js";

const CHANGES_LOGIN: Tweaks = { confirm: "A mistake here can lock operators out." };

function loginTest(name: string, body: readonly Field[]): Action {
  return trial("test", "PUT test", `Test a login through ${name}`, body, { outcome: statedOutcome });
}

function loginSource(path: string, name: string, body: readonly Field[], testBody: readonly Field[]): Resource {
  return settings(path, `${name} login settings`, body, { change: CHANGES_LOGIN, more: [loginTest(name, testBody)] });
}

export const CONFIGURATION: readonly Resource[] = [
  {
    path: "configuration",
    summary: "Manage the global settings",
    members: [
      settings("security", "security settings", bodies.SECURITY, {
        change: {
          ...CHANGES_LOGIN,
          merge: { except: ["sessionTimeout", "inactivityPeriod"] },
          details:
            "The two timeouts are the exception: the manual has them in other units when read, so give them each time.",
        },
        members: [
          loginSource("ldap", "LDAP", bodies.LDAP, bodies.LDAP_TEST),
          loginSource("radius", "RADIUS", bodies.RADIUS, bodies.RADIUS_TEST),
          {
            path: "azure",
            summary: "Test the Azure login settings",
            actions: [loginTest("Azure", bodies.AZURE)],
          },
        ],
      }),
      settings("azure", "Azure login settings", bodies.AZURE, {
        both: { inferred: "the path is as printed, but may be /configuration/security/azure" },
        change: CHANGES_LOGIN,
      }),
      {
        path: "keystore",
        summary: "Manage the keystore of the Configurator",
        actions: [
          ...keystoreActions("the Configurator"),
          newKeystore("csr", "Generate a keystore with a signing request"),
          action("replace", "POST replace", "Replace the keystore with a new one", {
            body: bodies.KEYSTORE,
            secret: "storepass",
            confirm: "Clients that trust only the old certificate can no longer connect.",
            inferred: "the manual prints both /replace and /generate",
          }),
        ],
      },
      settings("routingRule", "global routing settings", bodies.ROUTING, {
        both: { inferred: "the manual prints PUT for reading too" },
        change: {
          inferred: undefined,
          merge: undefined,
          example: "--set maxRoutes=8",
          details: "ARM keeps the fields that you leave out.",
        },
      }),
      settings("normalization", "global normalization settings", bodies.NORMALIZATION),
      settings("quality", "settings for routing by quality", bodies.QUALITY),
      settings("calls", "call record settings", bodies.CALLS),
      settings("registeredUsers", "switch for registered users", bodies.REGISTERED_USERS, {
        both: { inferred: "the manual prints /topology/registeredUsers" },
      }),
      settings("registration", "settings for routing REGISTER requests", bodies.REGISTRATION, {
        more: [
          action("users", "GET users", "List the names of the registered users", {
            lists: true,
            inferred: "the manual prints the path without /users",
          }),
        ],
      }),
      settings("analytics", "settings of the analytics database", bodies.ANALYTICS, {
        more: [
          action("default", "PUT default", "Restore the default analytics settings", {
            confirm: true,
            outcome: () => ({ state: "done" }),
          }),
          action("users", "GET users", "List the users of the analytics database", { lists: true }),
        ],
      }),
      settings("license", "threshold of the licence alarm", bodies.LICENCE_ALARM),
      settings("quota", "threshold of the quota warning", bodies.QUOTA_WARNING),
      settings("cac", "threshold of the CAC warning", bodies.CAC_WARNING),
      settings("statistics", "retention of statistics", bodies.RETENTION),
    ],
  },
];
