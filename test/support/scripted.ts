import { createServer } from "node:net";
import { onTestFinished } from "vitest";
import { TlexClient } from "../../src/api/client.js";
import { listen, serve } from "./http.js";
import { splitFrames } from "./wire.js";

/**
 * An exchange that shares no code with the product. `script(peer, number)` runs for each connection once its token has
 * come. `answer(request)` may replace a REST answer, and `details` those of each session.
 */
export async function scripted(
  script,
  { details = {}, answer = () => undefined, server = createServer(), event = "connection" } = {},
) {
  const peers = [];
  server.on(event, (socket) => {
    const peer = {
      socket,
      version: undefined,
      datagrams: [],
      of: (type) => peer.datagrams.filter((each) => each[0] === type),
    };
    peer.closed = new Promise((resolve) => socket.on("close", resolve));
    let rest = Buffer.alloc(0);
    socket.on("error", () => {}).setNoDelay(true);
    socket.on("data", (chunk) => {
      if (peer.version === undefined) socket.write(Buffer.of(1));
      const split = splitFrames(Buffer.concat([rest, peer.version === undefined ? chunk.subarray(1) : chunk]));
      peer.version ??= chunk[0];
      rest = split.rest;
      const isFirst = peer.datagrams.length === 0 && split.datagrams.length > 0;
      peer.datagrams.push(...split.datagrams);
      if (isFirst) script(peer, peers.push(peer) - 1);
    });
  });
  const port = await listen(server);
  let sessions = 0;
  const api = await serve(async (request) => {
    const replaced = await answer(request);
    if (replaced) return replaced;
    if (request.path === "/api/v1/tlcs") return { json: [{ uuid: "u", identifier: "NLZH0023", domain: "test" }] };
    if (request.method !== "POST") return { json: [] };
    const asked = JSON.parse(request.body);
    const listener = { host: "127.0.0.1", port };
    const terms = { listener, keepAliveTimeout: "PT30S", clockDiffLimit: "PT3S", ...details };
    return { status: 201, json: { ...asked, token: `session-${sessions++}`, details: { ...asked.details, ...terms } } };
  });
  const client = new TlexClient({ url: api.url, token: "the-secret-token" });
  onTestFinished(() => client.close());
  const posts = () => api.requests.filter(({ method }) => method === "POST");
  return { peers, posts, client, env: { TLEX_URL: api.url, TLEX_TOKEN: "the-secret-token" } };
}
