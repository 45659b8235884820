// A process that plays the exchange as cheaply as it can: `feeder flood <count>` or `feeder paced <per second>`.
import { randomBytes } from "node:crypto";
import { encodeFrame } from "../../src/protocol/datagram.js";
import { encodeEnvelope, MONITOR_PAYLOAD_TYPE } from "../../src/protocol/envelope.js";
import { writeTimestamp } from "../../src/protocol/fields.js";
import { tlcIdentifiers } from "../../src/sandbox/identifiers.js";
import { serveSessions } from "./feeder-server.js";
import { DISTINCT_MESSAGES, NATIONAL_TLCS } from "./load.js";
import { variedSpatems } from "./messages.js";

const [mode, amount] = [process.argv[2], Number(process.argv[3])];
const messages = variedSpatems(DISTINCT_MESSAGES);
const tlcs = tlcIdentifiers(mode === "flood" ? 100 : NATIONAL_TLCS);
const publishers = new Map(tlcs.map((tlc) => [tlc, randomBytes(32).toString("base64url")]));
const feeds = new Set();
let sent = 0;

// Where the origin, publishing and sending times are in a frame.
const TIMES = [14, 69, 77];

/** The frames of one session, each of a message of its own, in one buffer. */
function framesFor(scope, firstMessage) {
  const count = Math.floor((messages.length * scope.length) / tlcs.length);
  const frames = messages.slice(firstMessage, firstMessage + count).map((message, index) => {
    const [tlc, time] = [scope[index % scope.length], Date.now() + index];
    const header = { publisher: publishers.get(tlc), published: time - 20, sent: time - 15, payloadType: 1 };
    return encodeFrame({
      type: "payload",
      tlc,
      payloadType: MONITOR_PAYLOAD_TYPE,
      origin: time - 50,
      payload: encodeEnvelope(header, message),
    });
  });
  return { bytes: Buffer.concat(frames), size: frames[0].length, count, share: scope.length / tlcs.length };
}

// Made before any client comes, so that no client's time goes to it.
const prepared = new Map();
for (let first = 0; first < tlcs.length; first += 100) {
  prepared.set(
    tlcs[first],
    framesFor(tlcs.slice(first, first + 100), Math.floor((messages.length * first) / tlcs.length)),
  );
}

async function flood(socket, frames) {
  for (let left = amount; left > 0 && socket.writable; left -= frames.count) {
    await new Promise((resolve) => socket.write(frames.bytes, resolve));
  }
}

/** Each millisecond, each session gets what has come due, stamped with the present. */
function tick() {
  const now = Date.now();
  for (const feed of feeds) {
    const { bytes, size, count, share } = feed.frames;
    const due = Math.floor(((now - feed.since) / 1000) * amount * share) - feed.sent;
    const from = feed.sent % count;
    const taken = Math.min(due, count - from);
    if (taken <= 0) continue;
    const part = Buffer.from(bytes.subarray(from * size, (from + taken) * size));
    for (let start = 0; start < part.length; start += size)
      for (const place of TIMES) writeTimestamp(part, start + place, now);
    feed.socket.write(part);
    feed.sent += taken;
    sent += taken;
  }
}

const env = await serveSessions(tlcs, (socket, [first]) => {
  const frames = prepared.get(first);
  if (mode === "flood") return flood(socket, frames);
  const feed = { socket, frames, since: Date.now(), sent: 0 };
  feeds.add(feed);
  socket.on("end", () => feeds.delete(feed));
});
if (mode === "paced") setInterval(tick, 1);
process.on("message", () => process.send({ sent })).on("disconnect", () => process.exit());
process.send(env);
