// The least of the API and the listener that lets a client open its sessions.
import { once } from "node:events";
import { createServer as createHttp } from "node:http";
import { createServer } from "node:net";
import { json } from "node:stream/consumers";

/** Calls `onSession(socket, scope)` for each session that connects, and returns the settings that reach the server. */
export async function serveSessions(tlcs, onSession) {
  const scopes = new Map();
  const listener = createServer({ noDelay: true }, (socket) => {
    socket.on("error", () => {}).write(Buffer.of(1));
    let heard = "";
    socket.on("data", function awaitToken(chunk) {
      heard += chunk.toString("latin1");
      const scope = scopes.get(/session-\d{4}/.exec(heard)?.[0]);
      if (!scope) return;
      socket.off("data", awaitToken).resume();
      onSession(socket, scope);
    });
  });

  const api = createHttp(async (request, response) => {
    if (request.method === "GET")
      return response.end(JSON.stringify(tlcs.map((identifier) => ({ uuid: identifier, identifier, domain: "test" }))));
    const asked = await json(request);
    const token = `session-${String(scopes.size).padStart(4, "0")}`;
    scopes.set(token, asked.details.tlcIdentifiers);
    const terms = { listener: { host: "127.0.0.1", port: listener.address().port }, keepAliveTimeout: "PT10S" };
    response.end(JSON.stringify({ ...asked, token, details: { ...asked.details, ...terms } }));
  });

  await Promise.all([listener, api].map((server) => once(server.listen(0, "127.0.0.1"), "listening")));
  return { TLEX_URL: `http://127.0.0.1:${api.address().port}`, TLEX_TOKEN: "benchmark" };
}
