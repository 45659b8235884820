import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readBody } from "../../src/kit/input/body.js";
import { LineSplitter } from "../../src/kit/input/lines.js";
import { formatJson } from "../../src/kit/values/json.js";
import { fileWith } from "../support/sandbox.js";

describe("a request body", () => {
  const body = async (flags) => formatJson(await readBody(flags, { log: { warn: () => {} } }));

  it("is built from paths, and keeps what only looks like a number", async () => {
    const set = [
      "a.b=1",
      "list[0].x=true",
      "list.1=two",
      "tlc=791901e0",
      "id=688817234205737171",
      "text=a=b",
      "__proto__.x=1",
    ];
    expect(await body({ set })).toBe(
      '{"a":{"b":1},"list":[{"x":true},"two"],"tlc":"791901e0","id":688817234205737171,"text":"a=b","__proto__":{"x":1}}',
    );
    expect({}.x).toBeUndefined();
  });

  it.each([
    ["UTF-8 with a mark", Buffer.from('\ufeff{"name":"café €"}\r\n')],
    ["UTF-16", Buffer.from('\ufeff{"name":"café €"}\r\n', "utf16le")],
    ["UTF-16 with no mark", Buffer.from('{"name":"café €"}', "utf16le")],
    ["Windows-1252", Buffer.from('{"name":"café \x80"}', "latin1")],
  ])("is read from %s", async (_, bytes) => {
    expect(await body({ data: fileWith(bytes) })).toBe('{"name":"café €"}');
  });

  it("is refused without quoting it when it is not JSON, and quickly when it has no end", async () => {
    await expect(body({ data: fileWith('{\n"password": "hunter22" x}') })).rejects.toThrow(
      /^(?!.*hunter).*not valid JSON: see line 2/,
    );
    await expect(body({ data: fileWith('{"a": 1,\n}') })).rejects.toThrow(
      "line 2, which has a comma before a closing bracket",
    );
    await expect(body({ data: "/dev/zero" })).rejects.toThrow(/over the limit of 16 MiB/);
    await expect(body({ set: ["list[5]=1"] })).rejects.toThrow(/does not fit/);
  });
});

it("splits the same lines however the bytes are cut, in each encoding and line ending", () => {
  const lines = fc.array(fc.stringMatching(/^[a{é€]{1,6}$/), { minLength: 1, maxLength: 8 });
  const forms = [
    fc.constantFrom("\n", "\r\n", "\r"),
    fc.constantFrom("utf8", "utf16le"),
    fc.integer({ min: 1, max: 7 }),
  ];
  const property = fc.property(lines, ...forms, (expected, ending, encoding, size) => {
    const bytes = Buffer.from(`\ufeff${expected.join(ending)}`, encoding);
    const splitter = new LineSplitter(100);
    const found = [];
    for (let start = 0; start < bytes.length; start += size)
      found.push(...splitter.push(bytes.subarray(start, start + size)));
    expect([...found, ...splitter.flush()]).toEqual(expected);
  });
  fc.assert(property, { seed: 2, numRuns: 300 });
});
