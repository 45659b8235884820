import { action, type Resource, type Tweaks } from "../../core/table.js";
import { keystoreActions, newKeystore, settings, trial } from "../verbs.js";

const CHANGES_LOGIN: Tweaks = { confirm: "A mistake here can lock operators out." };

function loginSource(path: string, name: string): Resource {
  const more = [trial("test", "PUT test", `Test a login through ${name}`)];
  return settings(path, `${name} login settings`, { change: CHANGES_LOGIN, more });
}

export const CONFIGURATION: readonly Resource[] = [
  {
    path: "configuration",
    summary: "Manage the global settings",
    members: [
      settings("security", "security settings", {
        change: {
          ...CHANGES_LOGIN,
          details: "Mind the timeouts: the manual has them in seconds here, but in hours and minutes when read.",
        },
        members: [
          loginSource("ldap", "LDAP"),
          loginSource("radius", "RADIUS"),
          {
            path: "azure",
            summary: "Test the Azure login settings",
            actions: [trial("test", "PUT test", "Test a login through Azure")],
          },
        ],
      }),
      settings("azure", "Azure login settings", {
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
            body: true,
            secret: "storepass",
            confirm: "Clients that trust only the old certificate can no longer connect.",
            inferred: "the manual prints both /replace and /generate",
          }),
        ],
      },
      settings("routingRule", "global routing settings", {
        both: { inferred: "the manual prints PUT for reading too" },
        change: { inferred: undefined, details: "Fields left out stay." },
      }),
      settings("normalization", "global normalization settings"),
      settings("quality", "settings for routing by quality"),
      settings("calls", "call record settings"),
      settings("registeredUsers", "switch for registered users", {
        both: { inferred: "the manual prints /topology/registeredUsers" },
      }),
      settings("registration", "settings for routing REGISTER requests", {
        more: [
          action("users", "GET users", "List the names of the registered users", {
            lists: true,
            inferred: "the manual prints the path without /users",
          }),
        ],
      }),
      settings("analytics", "settings of the analytics database", {
        more: [
          action("default", "PUT default", "Restore the default analytics settings", { confirm: true }),
          action("users", "GET users", "List the users of the analytics database", { lists: true }),
        ],
      }),
      settings("license", "threshold of the licence alarm"),
      settings("quota", "threshold of the quota warning"),
      settings("cac", "threshold of the CAC warning"),
      settings("statistics", "retention of statistics"),
    ],
  },
];
