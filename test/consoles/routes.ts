// The routes of the two manuals, with their misprints corrected. The mock servers answer nothing else.

/** Lines of a path and its methods. `[…]` holds the methods of `path/{id}`, and `crud` stands for the usual five. */
function routes(text: string) {
  return text
    .replaceAll("crud", "GET POST [GET PUT DELETE]")
    .trim()
    .split("\n")
    .flatMap((line) => {
      const [path, ...methods] = line
        .replace(/\[.*?\]/g, "")
        .trim()
        .split(/ +/);
      const ofItem = [...line.matchAll(/\[(.*?)\]/g)].flatMap((match) => match[1].split(" "));
      return [...methods.map((method) => `${method} ${path}`), ...ofItem.map((method) => `${method} ${path}/{id}`)];
    });
}

export const ARM_ROUTES = routes(`
  /topology/node crud DELETE
  /topology/node/location PUT
  /topology/node/lock PUT
  /topology/node/{id}/lock PUT
  /topology/node/{id}/sync GET
  /topology/node/{id}/configure GET
  /topology/node/{id}/ini GET
  /topology/peerCon crud DELETE
  /topology/peerCon/lock PUT
  /topology/peerCon/{id}/lock PUT
  /topology/peerCon/{id}/detach PUT
  /topology/voippeer crud DELETE
  /topology/voippeer/location PUT
  /topology/connection crud DELETE
  /topology/routingInterface crud
  /topology/nodeArchive GET POST [GET]
  /topology/cluster GET PUT [GET]
  /topology/group crud [PATCH]
  /topology/registeredUsers GET
  /topology/customer crud
  /topology/customer/sessionCount GET [GET]
  /topology/customer/lock PUT
  /topology/customer/{id}/lock PUT
  /topology/router/{id}/lock PUT
  /topology/sync GET
  /routing/routingRule crud [PATCH]
  /routing/routingGroup crud
  /routing/sipResponseAction crud
  /routing/sipReasonGroup crud
  /routing/testRoute POST
  /routing/condition/tbr POST [PUT DELETE]
  /routing/attributeGroup crud DELETE [PATCH]
  /sipCondition/group crud
  /sipManipulation/group crud
  /security/operator crud
  /security/credentials crud
  /security/authentication/token/revoke DELETE
  /login POST
  /login/microsoft/authentication/token POST
  /server crud
  /server/group crud
  /server/{id}/keystore GET
  /server/{id}/keystore/generate POST
  /server/{id}/keystore/upload POST
  /server/{id}/keystore/csr/upload POST
  /action/status [GET]
  /planning/map GET DELETE
  /planning/node crud
  /planning/node/location PUT
  /planning/node/import POST
  /planning/node/{id}/import POST
  /planning/node/{id}/export POST
  /planning/node/{id}/lock POST
  /planning/peerCon crud
  /planning/peerCon/{id}/lock POST
  /planning/voippeer crud
  /planning/voippeer/location PUT
  /planning/connection crud
  /planning/routingInterface GET [GET]
  /planning/import POST
  /identity/server crud
  /identity/server/test POST
  /identity/userGroup crud
  /identity/userGroup/dryRun POST
  /identity/user crud DELETE
  /identity/user/count GET
  /identity/user/export GET
  /identity/users GET
  /identity/dicAttribute crud DELETE
  /identity/fileRepository crud
  /identity/location GET PUT
  /statistics/report [GET]
  /performanceMonitoring/topRoutes GET
  /statistics/threshold crud
  /statistics/threshold/structure GET
  /alarms/history GET [GET]
  /alarms/history/count GET
  /alarms/active GET [GET PUT]
  /alarms/active/count GET
  /alarms/additionalInfo GET [GET]
  /alarms/additionalInfo/test PUT
  /externals/syslog crud
  /externals/snmp/target crud
  /externals/alarm POST
  /externals/alarms POST
  /normalization/group crud
  /normalization/group/test POST
  /normalization/group/{id}/test POST
  /normalization/group/{id}/associations GET
  /ntpServer crud
  /license/key GET PUT
  /license/machineId GET
  /configuration/normalization GET PUT
  /configuration/license GET PUT
  /configuration/routingRule GET PUT
  /configuration/security GET PUT
  /configuration/quality GET PUT
  /configuration/security/ldap GET PUT
  /configuration/security/ldap/test PUT
  /configuration/security/radius GET PUT
  /configuration/security/radius/test PUT
  /configuration/azure GET PUT
  /configuration/security/azure/test PUT
  /configuration/calls GET PUT
  /configuration/registeredUsers GET PUT
  /configuration/analytics GET PUT
  /configuration/analytics/default PUT
  /configuration/analytics/users GET
  /configuration/registration GET PUT
  /configuration/registration/users GET
  /configuration/quota GET PUT
  /configuration/cac GET PUT
  /configuration/keystore GET
  /configuration/keystore/generate POST
  /configuration/keystore/replace POST
  /configuration/keystore/csr POST
  /configuration/keystore/upload POST
  /configuration/keystore/csr/upload POST
  /configuration/statistics GET PUT
  /calls GET [GET]
  /calls/export GET
  /calls/quota crud DELETE
  /blacklist GET POST [PUT DELETE]
  /numberPortability/template GET
  /numberPortability/implementation crud
  /certificate GET POST [DELETE]
  /callSetupRule crud
  /cac/profile crud
  /journal GET [GET]
  /logging/client POST
`);

export const FUDO_ROUTES = routes(`
  /login POST
  /accounts crud [PATCH]
  /accounts/{id}/granted_users GET POST [DELETE]
  /users crud [PATCH]
  /users/{id}/granted_users GET POST [DELETE]
  /users/{id}/methods crud [PATCH]
  /servers crud [PATCH]
  /servers/{id}/granted_users GET POST [DELETE]
  /safes crud [PATCH]
  /safes/{id}/granted_users GET POST [DELETE]
  /safes/{id}/accounts GET POST [DELETE]
  /safes/{id}/users GET POST [DELETE]
  /safes/{id}/listeners GET POST [DELETE]
  /safes/{id}/account_listeners GET POST [PUT PATCH DELETE]
  /sessions GET [GET]
  /sessions/{id}/command POST
  /listeners crud [PATCH]
  /listeners/{id}/granted_users GET POST [DELETE]
`);

/** The route that a request takes. As on a server, a fixed word beats an id. */
export function routeOf(known: string[], method: string, path: string) {
  const asked = `${method} ${path}`;
  const fits = (route) => new RegExp(`^${route.replaceAll("{id}", "[^/]+")}$`).test(asked);
  return known.includes(asked) ? asked : known.find(fits);
}
