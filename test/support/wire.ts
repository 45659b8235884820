// The bytes here are written from the specification, not with src/protocol, which the client and the sandbox share.

export const hex = (text: string) => Buffer.from(text.replaceAll(" ", ""), "hex");
export const time = (ms: number) => hex(ms.toString(16).padStart(16, "0"));

export function frame(...parts: (Buffer | string)[]): Buffer {
  const data = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.of(0xaa, 0xbb, data.length >> 8, data.length & 0xff), data]);
}

export const payloadFrame = (tlc: string, type: number, payload: Buffer, origin = 1000) =>
  frame(hex("05"), tlc.padEnd(8, "\0"), Buffer.of(type), time(origin), payload);

/** A payload in the monitor envelope, published 10 ms and sent 20 ms after its origin. */
export function monitorFrame(tlc: string, payload: Buffer, { origin = 1000, publisher = "publisher" } = {}) {
  const length = hex(publisher.length.toString(16).padStart(8, "0"));
  const parts = [length, Buffer.from(publisher), time(origin + 10), time(origin + 20), hex("01"), payload];
  return payloadFrame(tlc, 0xf0, Buffer.concat(parts), origin);
}

/** The whole frames at the start of the bytes, as datagrams, and what follows them. */
export function splitFrames(bytes: Buffer) {
  const datagrams: Buffer[] = [];
  let rest = bytes;
  while (rest.length >= 4 && rest.readUInt16BE(0) === 0xaabb && 4 + rest.readUInt16BE(2) <= rest.length) {
    datagrams.push(rest.subarray(4, 4 + rest.readUInt16BE(2)));
    rest = rest.subarray(4 + rest.readUInt16BE(2));
  }
  return { datagrams, rest };
}

/** A version 1 SPATEM in which group 02 is green for at least 12 s more. */
export const SPATEM = hex("0104000000170018000b8102001536f0fa00040583201046011e40");
