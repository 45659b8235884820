import { createServer as createHttpServer, type IncomingMessage, type ServerResponse } from "node:http";
import { createServer as createHttpsServer } from "node:https";
import type { Socket } from "node:net";
import type { KeyPair } from "../certificate.js";
import type { Directory } from "../exchange/directory.js";
import { closeServer, HOST, listenOnLoopback } from "../loopback.js";
import { may } from "../roles.js";
import { HttpError, type Route } from "./route.js";
import type { ApiTrouble } from "./trouble.js";

const BASE_PATH = "/api/v1";
const TARGET = new RegExp(`^${BASE_PATH}(?<collection>/[a-z]+)(?:/(?<id>[^/?]+))?/?(?:\\?(?<query>.*))?$`);
const MAX_BODY_BYTES = 64 * 1024;
const INVALID_TOKEN = "The authorization token is not valid";
const PROXY_PAGE = "<html><head><title>Access denied</title></head><body>The proxy blocked this request.</body></html>";

interface ApiOptions {
  directory: Directory;
  routes: readonly Route[];
  trouble: ApiTrouble;
  port: number;
  /** Serves https when given. */
  keyPair?: KeyPair;
}

export interface ApiServer {
  url: string;
  close(): Promise<void>;
}

export async function serveApi(options: ApiOptions): Promise<ApiServer> {
  const sockets = new Set<Socket>();
  const { trouble } = options;

  async function respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    try {
      if (trouble.dropsRequest()) return void response.destroy();
      if (trouble.has("forbidden"))
        return void response.writeHead(403, { "Content-Type": "text/html" }).end(PROXY_PAGE);
      if (trouble.has("outage")) throw new HttpError(503, "The service is unavailable");
      if (trouble.has("unauthorized")) throw new HttpError(401, INVALID_TOKEN);
      const result = await dispatch(options, request);
      reply(response, result === undefined ? 204 : 200, result);
    } catch (error) {
      const { status, message } = error instanceof HttpError ? error : new HttpError(500, String(error));
      reply(response, status, { message, status });
    }
  }

  const server = options.keyPair ? createHttpsServer(options.keyPair, respond) : createHttpServer(respond);
  server.on("connection", (socket: Socket) => {
    sockets.add(socket);
    socket.on("close", () => sockets.delete(socket));
  });
  const port = await listenOnLoopback(server, options.port);

  return {
    url: `${options.keyPair ? "https" : "http"}://${HOST}:${port}${BASE_PATH}`,
    close(): Promise<void> {
      for (const socket of sockets) socket.destroy();
      return closeServer(server, sockets);
    },
  };
}

async function dispatch({ directory, routes }: ApiOptions, request: IncomingMessage): Promise<unknown> {
  const { collection, id, query } = TARGET.exec(request.url ?? "")?.groups ?? {};
  const candidates = routes.filter(({ path }) => path === (id ? `${collection}/:id` : collection));
  if (candidates.length === 0) throw new HttpError(404, "No such route");
  const route = candidates.find(({ method }) => method === request.method);
  if (!route) throw new HttpError(405, `This route takes ${candidates.map(({ method }) => method).join(", ")}`);

  const secret = request.headers["x-authorization"];
  if (typeof secret !== "string") throw new HttpError(401, "The X-Authorization header is missing");
  const caller = directory.authenticate(secret);
  if (!caller) throw new HttpError(401, INVALID_TOKEN);
  if (!may(caller.role, route.needs)) throw new HttpError(403, `${caller.role} may not ${route.needs}`);

  return route.handle({ caller, id: id ?? "", query: new URLSearchParams(query), body: await readBody(request) });
}

/** Reads an oversized body to its end without keeping it, so that the client gets to hear the refusal. */
async function readBody(request: AsyncIterable<Buffer>): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request) {
    size += chunk.length;
    if (size <= MAX_BODY_BYTES) chunks.push(chunk);
  }
  if (size > MAX_BODY_BYTES) throw new HttpError(413, `The body is larger than ${MAX_BODY_BYTES} bytes`);
  return Buffer.concat(chunks).toString();
}

function reply(response: ServerResponse, status: number, body: unknown): void {
  response.statusCode = status;
  if (body !== undefined) response.setHeader("Content-Type", "application/json");
  response.end(JSON.stringify(body));
}
