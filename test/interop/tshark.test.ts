import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, expect, it } from "vitest";
import { decodeMessage, encodeMessage } from "../../src/its/message.js";
import { pcapngHeader, pcapngPackets } from "../../src/records/pcapng.js";
import type { PayloadRecord } from "../../src/records/record.js";
import { arbitraryMessage, KINDS, spatem } from "../its/support.js";
import { recordOf } from "../records/support.js";

const directory = mkdtempSync(join(tmpdir(), "tlex-tshark-"));
afterAll(() => rmSync(directory, { recursive: true }));

function tshark(records: PayloadRecord[], ...flags: string[]): string {
  const file = join(directory, "messages.pcapng");
  writeFileSync(file, Buffer.concat([pcapngHeader(), pcapngPackets(records)]));
  return execFileSync("tshark", ["-r", file, ...flags], { encoding: "utf8", maxBuffer: 2 ** 29, stdio: "pipe" });
}

interface Shown {
  name: string;
  label: string;
  show: string;
  hex: string;
}

/** Each packet's fields in the order in which tshark read them. */
function dissect(records: PayloadRecord[]): Shown[][] {
  const packets = tshark(records, "-T", "pdml").split("<packet>").slice(1);
  return packets.map((packet) =>
    [...packet.slice(packet.indexOf('<proto name="its"')).matchAll(/<field name="[^"]*?([^".]*)"([^>]*)>/g)].map(
      ([, name, rest]) => {
        const attribute = (key: string) => new RegExp(` ${key}="([^"]*)"`).exec(rest)?.[1] ?? "";
        return { name, label: attribute("showname"), show: attribute("show"), hex: attribute("value") };
      },
    ),
  );
}

/** The simple values of a message in the order of the wire, each under its nearest name. */
function* leaves(value: any, name = ""): Generator<[string, unknown]> {
  if (Array.isArray(value)) for (const item of value) yield* leaves(item, "item");
  else if (value === null) return;
  else if (typeof value !== "object") yield [name, value];
  else if ("length" in value) yield [name, value.value];
  else for (const [key, field] of Object.entries(value)) yield* leaves(field, key);
}

/** Where tshark has its own name for a field. It calls a list's items by their type. */
const ALIASES = {
  item: /^(?!.*_element$|IviContainer|.*FixValues|ISO14823Attribute|GddAttribute)[A-Z]/,
  regExtValue: /^data$/,
  subCauseCode: /subCauseCode$/i,
};

function isNamed({ name, label }: Shown, wanted: string): boolean {
  // In a number of variable length, each choice has the same name as the number inside it.
  if (/^extension: (extension|content) /.test(label)) return false;
  return ALIASES[wanted]?.test(name) ?? name.toLowerCase() === wanted.replaceAll("-", "_").toLowerCase();
}

function shows({ label, show, hex }: Shown, value: unknown): boolean {
  if (typeof value === "boolean") return [String(Number(value)), String(value)].includes(show.toLowerCase());
  if (typeof value === "number") return Number(show) === value;
  return show === value || hex === value || label.includes(`: ${value} (`);
}

/** The first value that tshark does not show in its turn. */
function firstDifference(message: unknown, fields: Shown[]): unknown {
  let next = 0;
  for (const [name, value] of leaves(message)) {
    const at = fields.findIndex((field, index) => index >= next && isNamed(field, name));
    if (at < 0 || !shows(fields[at], value)) return { name, value, shown: fields[at] };
    next = at + 1;
  }
  return undefined;
}

/**
 * Leaves out what Wireshark 4.0 reads otherwise than the standards. It has only the later DSRC module, which differs
 * in version 1, and it takes the size of a version 2 company name to shape its encoding. It also misreads the sign within
 * a destination of an IVIM.
 */
function comparable(message: any): any {
  const version1 = message.header.protocolVersion === 1;
  return JSON.parse(JSON.stringify(message), (key, value) => {
    if (key === "destRSCode" || key === "depRSCode") return undefined;
    if (!version1) return key === "companyName" ? undefined : value;
    if (key === "speeds") return value.map(({ confidence, ...rest }) => rest);
    return value?.regionId === 3 ? { regionId: 4, regExtValue: "00" } : value;
  });
}

/** Wireshark 4.0 gives a version 1 IVIM the field names of version 2. */
function namedAsTshark(message: any): any {
  return message.ivi ? decodeMessage(encodeMessage(message).fill(2, 0, 1)) : message;
}

/** Wireshark 4.0 leaves the body of a version 1 SREM or SSEM unread, though version 2 has the same. */
function relabelled(bytes: Buffer, type: string): Buffer {
  return type === "SREM" || type === "SSEM" ? bytes.fill(2, 0, 1) : bytes;
}

it.each(KINDS)("tshark reads our $type version $version to the same values", (kind) => {
  const messages = fc.sample(arbitraryMessage(kind, { plain: true }), { seed: 19091, numRuns: 40 }).map(comparable);
  const payloads = messages.map((message) => relabelled(encodeMessage(message), kind.type));
  const packets = dissect(payloads.map((payload) => recordOf(payload)));
  expect(packets).toHaveLength(messages.length);
  for (const [index, message] of messages.entries()) {
    const header = { ...message.header, protocolVersion: payloads[index][0] };
    expect(firstDifference({ ...namedAsTshark(message), header }, packets[index])).toBeUndefined();
  }
});

it("tshark shows each record's time and TLC, and the bytes of what is no message", () => {
  const records = [
    recordOf(encodeMessage(spatem())),
    recordOf(Buffer.from("hello"), { tlc: "7919000a", fault: "too short" }),
  ];
  const fields = ["frame.time_epoch", "frame.comment", "its.stationID", "data.data"].flatMap((field) => ["-e", field]);
  expect(tshark(records, "-T", "fields", ...fields).split("\n")).toEqual([
    "1772439304.120000000\tNLZH0023\t7\t",
    "1772439304.120000000\t7919000a,too short\t\t68656c6c6f",
    "",
  ]);
});
