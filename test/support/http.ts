import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/** Listens on a free loopback port until the test ends, and returns the port. */
export async function listen(server) {
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket.on("error", () => {})));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return server.address().port;
}

/**
 * An HTTP server on loopback that keeps its requests. `answer(request, response)` returns
 * `{ status, headers, json }` or `{ status, headers, body }`, or nothing when it handles the response itself.
 */
export async function serve(answer, server = createServer()) {
  const requests = [];
  server.on("request", async (incoming, response) => {
    const url = new URL(incoming.url, "http://127.0.0.1");
    const { method, headers } = incoming;
    const bytes = await buffer(incoming);
    const query = Object.fromEntries(url.searchParams);
    const request = { method, target: incoming.url, path: url.pathname, query, headers, bytes, body: bytes.toString() };
    requests.push(request);
    const reply = await answer(request, response);
    if (!reply) return;
    const type = "json" in reply ? { "content-type": "application/json" } : {};
    response.writeHead(reply.status ?? 200, { ...type, ...reply.headers });
    response.end("json" in reply ? JSON.stringify(reply.json) : reply.body);
  });
  const port = await listen(server);
  return { url: `http://127.0.0.1:${port}`, port, requests };
}
