// A process that plays the country for `restless-feeder <seconds>`, with traffic that makes sense and never repeats.
import { setTimeout as sleep } from "node:timers/promises";
import { encodeFrame } from "../../src/protocol/datagram.js";
import { encodeEnvelope, MONITOR_PAYLOAD_TYPE } from "../../src/protocol/envelope.js";
import { tlcIdentifiers } from "../../src/sandbox/identifiers.js";
import { serveSessions } from "./feeder-server.js";
import { NATIONAL_TLCS } from "./load.js";
import { restless } from "./messages.js";

/** Simulating and encoding the whole country would take a core, so each TLC copies one of these. */
const ORIGINALS = 12;
/** The messages carry their own time, so they are made for a start that lies far enough ahead. */
const PREPARATION_MS = 8000;

const tlcs = tlcIdentifiers(NATIONAL_TLCS);
const originals = tlcs.slice(0, ORIGINALS);
const originalOf = new Map(tlcs.map((tlc, index) => [tlc, originals[index % ORIGINALS]]));
const start = Date.now() + PREPARATION_MS;
const publications = [...restless({ tlcs: originals, start, seconds: Number(process.argv[2]) })];
const maps = new Map(publications.filter(({ payloadType }) => payloadType === 0).map((map) => [map.tlc, map]));
const sessions = new Set();

function frame(tlc, { payloadType, origin, published, payload }, publisher) {
  const envelope = encodeEnvelope({ publisher, published, sent: Date.now(), payloadType }, payload);
  return encodeFrame({ type: "payload", tlc, payloadType: MONITOR_PAYLOAD_TYPE, origin, payload: envelope });
}

const env = await serveSessions(tlcs, (socket, scope) => {
  const session = { socket, scope };
  socket.write(Buffer.concat(scope.map((tlc) => frame(tlc, maps.get(originalOf.get(tlc)), ""))));
  sessions.add(session);
  socket.on("end", () => sessions.delete(session));
});

let next = 0;
setInterval(() => {
  const first = next;
  while (publications[next]?.published <= Date.now()) next++;
  const due = publications.slice(first, next);
  for (const { socket, scope } of due.length > 0 ? sessions : []) {
    const copies = (each) => scope.filter((tlc) => originalOf.get(tlc) === each.tlc);
    socket.write(Buffer.concat(due.flatMap((each) => copies(each).map((tlc) => frame(tlc, each, "x".repeat(43))))));
  }
}, 5);
process.on("disconnect", () => process.exit());
await sleep(Math.max(0, start - Date.now()));
process.send(env);
