// The baseline for load: Node reads the same sessions, and throws the bytes away.
import { once } from "node:events";
import { request } from "node:http";
import { connect } from "node:net";
import { json } from "node:stream/consumers";
import { encodeFrame } from "../../src/protocol/datagram.js";

async function call(method, body) {
  const [response] = await once(request(process.env.TLEX_URL, { method }).end(JSON.stringify(body)), "response");
  return json(response);
}

const tlcs = (await call("GET")).map(({ identifier }) => identifier);
while (tlcs.length > 0) {
  const { token, details } = await call("POST", { details: { tlcIdentifiers: tlcs.splice(0, 100) } });
  connect(details.listener)
    .resume()
    .write(Buffer.concat([Buffer.of(1), encodeFrame({ type: "token", token })]));
}
