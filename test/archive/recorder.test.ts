import { describe, expect, it, onTestFinished, vi } from "vitest";
import { CaptureFile } from "../../src/archive/journal/file.js";
import { Recorder } from "../../src/archive/journal/recorder.js";
import { isRecord } from "../../src/records/batch.js";
import { scratch } from "../support/cli.js";
import { members } from "../support/recording.js";
import { replay } from "./support.js";

const [{ items }] = members({ durationMs: 500 });

/** Records to a disk that is full for the first few writes. */
async function record(folder, failures, makeRoom) {
  const append = vi.spyOn(CaptureFile.prototype, "append");
  onTestFinished(() => append.mockRestore());
  for (let count = 0; count < failures; count++) {
    append.mockRejectedValueOnce(Object.assign(new Error("ENOSPC: no space left on device"), { code: "ENOSPC" }));
  }
  const recorder = new Recorder({ folder, rotateMs: 1e12, rotateBytes: 1e9, makeRoom, onFailure() {}, onWarning() {} });
  await recorder.write(items);
  await recorder.close();
}

describe("a recorder on a full disk", () => {
  it("goes on for as long as room is made, and writes each line once", async () => {
    const folder = scratch();
    await record(folder, 3, async () => true);
    const { lines } = await replay(folder);
    expect(lines.map(({ event, received }) => event ?? received)).toEqual([
      "capture",
      ...items.map((item) => (isRecord(item) ? item.received : item.event)),
    ]);
  });

  it("tries once more when nothing could be removed, as a failed compaction frees its draft, and then stops", async () => {
    await record(scratch(), 1, async () => false);
    await expect(record(scratch(), 2, async () => false)).rejects.toMatchObject({ code: "disk_full" });
  });
});
