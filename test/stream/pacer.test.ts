import fc from "fast-check";
import { expect, it } from "vitest";
import { Pacer } from "../../src/stream/pacer.js";

it("never lets a window hold more than the limit, whatever the sizes and pauses", () => {
  const limit = { perSecond: 120_000, windowMs: 5000 };
  const steps = fc.array(fc.tuple(fc.integer({ min: 1, max: 65_000 }), fc.constantFrom(0, 0, 0, 3, 4000)), {
    minLength: 50,
    maxLength: 300,
  });
  const property = fc.property(steps, (all) => {
    const pacer = new Pacer(limit);
    const sent = [];
    let now = 0;
    let fullest = 0;
    for (const [size, pause] of all) {
      now = Math.max(now + pause, pacer.earliest(size));
      pacer.spend(size, now);
      sent.push({ time: now, size });
      const inWindow = sent.filter(({ time }) => time > now - limit.windowMs).reduce((sum, each) => sum + each.size, 0);
      fullest = Math.max(fullest, inWindow);
    }
    expect(fullest).toBeLessThanOrEqual(600_000);
  });
  fc.assert(property, { seed: 3, numRuns: 40 });
});

it("uses nine tenths of the limit when there is always more to send", () => {
  const pacer = new Pacer({ perSecond: 1000, windowMs: 5000 });
  let now = 0;
  for (let count = 0; count < 9000; count++) {
    now = Math.max(now, pacer.earliest(1));
    pacer.spend(1, now);
  }
  expect(now / 1000).toBeCloseTo(10, 1);
});
