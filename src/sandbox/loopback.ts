import { once } from "node:events";
import type { AddressInfo, Server } from "node:net";

export const HOST = "127.0.0.1";

/** Resolves with the port in use, which the system chooses when `port` is 0. */
export async function listenOnLoopback(server: Server, port: number): Promise<number> {
  await once(server.listen(port, HOST), "listening");
  return (server.address() as AddressInfo).port;
}

export function closeServer(server: Server): Promise<void> {
  return new Promise((resolve) => server.close(() => resolve()));
}
