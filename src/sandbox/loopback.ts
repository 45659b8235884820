import { once } from "node:events";
import type { AddressInfo, Server, Socket } from "node:net";

export const HOST = "127.0.0.1";

/** Resolves with the port in use, which the system chooses when `port` is 0. */
export async function listenOnLoopback(server: Server, port: number): Promise<number> {
  await once(server.listen(port, HOST), "listening");
  return (server.address() as AddressInfo).port;
}

/** Waits for the sockets too, because a server reports that it has closed just before its last ones have. */
export async function closeServer(server: Server, sockets: Iterable<Socket>): Promise<void> {
  const closing = Array.from(sockets, (socket) => new Promise((resolve) => socket.once("close", resolve)));
  await Promise.all([...closing, new Promise((resolve) => server.close(resolve))]);
}
