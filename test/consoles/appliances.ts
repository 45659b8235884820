import { ARM_ROUTES, FUDO_ROUTES, routeOf } from "./routes.js";

export const PASSWORD = "pässword: 7 horses";
export const AZURE_TOKEN = "eyJ0eXAi.azure.access";
export const ARM_TOKEN = "arm-token-0123456789";
export const SESSION = "k3v9q1x7m5c2b8n4z6w0p2r4t6y8u1i";
// A JavaScript number rounds all three to the same value.
export const IDS = ["688817234205737171", "688817234205737172", "688817234205737173"];

/** A reply whose long numbers, given as text, go out as bare JSON integers. */
export const exact = (json, status = 200) => ({ status, body: JSON.stringify(json).replace(/"(\d{18})"/g, "$1") });

/** Routes a request to `replies[route]`, which is a reply or a function that gives one. */
function router(base, known, replies, refuse, otherwise) {
  return (request, response) => {
    const path = request.path.startsWith(`${base}/`) ? request.path.slice(base.length) : "";
    request.route = routeOf(known, request.method, path);
    if (!request.route) return { status: 404, body: "No such route" };
    const reply = refuse(request) ?? replies[request.route] ?? otherwise;
    return typeof reply === "function" ? reply(request, response) : reply;
  };
}

const NODES = [
  { id: 12, name: "sbc-ams", operState: { status: 0 }, adminState: 0, ipAddr: "192.0.2.12", productType: "SBC" },
  { id: 13, name: "sbc-utr", operState: { status: 4 }, adminState: 1, ipAddr: "192.0.2.13", productType: "SBC" },
];

export const alarm = (id) => ({
  id,
  alarmDateAndTime: "2026-03-02T08:15:04.000Z",
  name: "Operation status changed",
  alarmSource: "Node#sbc-utr",
  alarmSeverity: 4,
  alarmTextualDescription: "The node is unavailable",
  isAcknowledged: false,
});

export function armAppliance(replies = {}) {
  const basic = `Basic ${Buffer.from(`Operator:${PASSWORD}`).toString("base64")}`;
  const isAllowed = ({ route, headers, body }) => {
    if (route === "POST /login") return body === JSON.stringify({ userName: "Operator", password: PASSWORD });
    if (!route.includes("microsoft")) return [basic, `Bearer ${ARM_TOKEN}`].includes(headers.authorization);
    return body === JSON.stringify({ accessToken: AZURE_TOKEN, authenticationType: "ACCESS_TOKEN" });
  };
  let ruleState = 0;
  const usual = {
    "POST /login": { json: { userName: "Operator", role: "ADMIN", sessionTimeout: 2 } },
    "POST /login/microsoft/authentication/token": { json: { role: "SECURITY_ADMIN", token: ARM_TOKEN } },
    "GET /topology/node": { json: NODES },
    "GET /topology/node/{id}": { json: NODES[0] },
    "GET /topology/node/{id}/configure": { body: "https://192.0.2.12/sso/sign-on-secret" },
    "GET /topology/sync": { status: 202, json: 77 },
    "GET /action/status/{id}": {},
    "GET /alarms/active": ({ query }) => (query.after ? { status: 204 } : { json: [alarm(13), alarm(12)] }),
    "GET /routing/routingRule/{id}": () => ({ json: { id: 12, adminState: ruleState } }),
    "PATCH /routing/routingRule/{id}": ({ body }) => {
      ruleState = JSON.parse(body).adminState === "LOCKED" ? 1 : 0;
      return {};
    },
  };
  const refuse = (request) => (isAllowed(request) ? undefined : { status: 401, json: { description: "Bad login" } });
  const otherwise = ({ method }) => (method === "GET" ? { json: { id: 12, name: "first" } } : {});
  return router("/ARM/v1", ARM_ROUTES, { ...usual, ...replies }, refuse, otherwise);
}

export const USERS = ["admin", "jsmith", "mjones"].map((name, index) => ({
  id: IDS[index],
  name,
  role: index === 0 ? "superadmin" : "user",
  blocked: index === 2,
}));

const SESSIONS = USERS.map((user, index) => ({
  id: IDS[index],
  user: { id: user.id, name: user.name },
  protocol: "ssh",
  destination_ip: "192.0.2.10",
  paused: false,
  started_at: "2026-03-02T08:15:04Z",
  finished_at: index === 0 ? "2026-03-02T09:00:00Z" : null,
}));

export function fudoAppliance(replies = {}) {
  let logins = 0;
  const isAllowed = ({ route, query, headers, body }) =>
    route === "POST /login"
      ? body === JSON.stringify({ username: "admin", password: PASSWORD })
      : (query.sessionid ?? headers.authorization) === SESSION + logins;
  const usual = {
    "POST /login": () => ({ json: { sessionid: SESSION + ++logins } }),
    "GET /users": exact(USERS),
    "GET /sessions": exact(SESSIONS),
    "GET /servers": exact([{ id: IDS[1], name: "web1" }]),
    "GET /accounts": exact([{ id: IDS[1], name: "root-web1", server_id: IDS[1] }]),
    "GET /listeners": exact([{ id: IDS[2], name: "ssh-in" }]),
  };
  const otherwise = ({ method, route }) => {
    if (method === "DELETE") return { status: 204 };
    const object = { id: IDS[0], name: "production" };
    return exact(method === "GET" && !route.endsWith("}") ? [object] : object, method === "POST" ? 201 : 200);
  };
  const refuse = (request) => (isAllowed(request) ? undefined : { status: 401 });
  return router("/api/system", FUDO_ROUTES, { ...usual, ...replies }, refuse, otherwise);
}
