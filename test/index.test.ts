import { expect, it } from "vitest";
import * as library from "../src/index.js";

it("exports what was released, as programs rely on it", () => {
  const released = [
    "DecodeError",
    "EncodeError",
    "TlexClient",
    "TlexError",
    "decodeMessage",
    "encodeMessage",
    "isRecord",
    "subscribe",
  ];
  expect(Object.keys(library).sort()).toEqual([...released, "readArchive"].sort());
});
