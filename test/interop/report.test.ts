import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { tlcIdentifiers } from "../../src/sandbox/identifiers.js";
import { capture, connected, group, mapem, RED, simulated, spatems } from "../analysis/support.js";
import { run, scratch } from "../support/cli.js";

let browser: Browser;

beforeAll(async () => {
  browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
    args: ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"],
  });
});

afterAll(() => browser?.close());

/** Opens the report on these items, and lists all that the page asked for or complained of. */
async function openReport(items, { env = {}, width = 1280 } = {}) {
  const path = join(scratch(), "report.html");
  await run(["stream", "check", "--html", path, "--input", capture(items)], { env });
  const page = await browser.newPage({ viewport: { width, height: 900 } });
  onTestFinished(() => page.close());
  const url = pathToFileURL(path).href;
  const incidents = [];
  page.on("request", (request) => request.url() !== url && incidents.push(request.url()));
  page.on("console", (message) => incidents.push(message.text()));
  await page.goto(url);
  return { page, incidents, size: statSync(path).size };
}

test("findings lead to their TLC, which has all four drawings, and nothing is fetched", async () => {
  const defects = [{ tlc: "NLZH0024", name: "latency" }];
  const { page, incidents } = await openReport(simulated({ tlcs: tlcIdentifiers(3), seconds: 90, defects }));
  expect(await page.locator("tbody tr").allInnerTexts()).toEqual([expect.stringMatching(/NLZH0024.*latency/s)]);
  await page.getByRole("link", { name: "NLZH0024" }).click();
  const section = page.locator("details:target");
  expect(await section.locator("summary b").textContent()).toBe("NLZH0024");
  const drawn = { "Phase diagram": ".lamp-green", Latency: ".line", "Message rate": ".line", Lanes: ".in" };
  for (const [name, part] of Object.entries(drawn)) {
    const box = await section.getByRole("img", { name }).last().locator(part).first().boundingBox();
    expect(box.width, name).toBeGreaterThan(100);
  }
  expect(incidents).toEqual([]);
});

const conflict = () =>
  simulated({ tlcs: ["NLZH0023"], seconds: 60, defects: [{ tlc: "NLZH0023", name: "conflicting-greens" }] });

test("an example is marked on the greens that overlap, in local time, beside the two paths", async () => {
  const { page } = await openReport(conflict(), { env: { TZ: "Asia/Kathmandu" } });
  expect(await page.locator("header").innerText()).toMatch(/14:44:30 to 14:45:30 \(Asia\/Kath?mandu, UTC\+05:45\)/);
  await page.getByRole("link", { name: "conflicting-greens" }).click();
  const examples = page.locator(".finding:target li");
  expect(await examples.first().innerText()).toMatch(/^14:44:3\d\.\d{3} to .*group 08.*group 24[\s\S]*Happened/);
  expect(await examples.first().locator(".named").allTextContents()).toEqual(["08", "24"]);
  expect(
    await examples.first().getByRole("img", { name: "paths of signal groups 08 and 24" }).locator(".way").count(),
  ).toBe(2);

  // The second example shows only its two groups, and both are green at both edges of the mark.
  const isGreen = await examples.nth(1).evaluate((item) => {
    const { x, width } = item.querySelector(".mark").getBBox();
    const green = item.querySelector(".lamp-green");
    return [x + 3, x + width - 3].flatMap((at) => [9, 27].map((y) => green.isPointInStroke(new DOMPoint(at, y))));
  });
  expect(isGreen).toEqual([true, true, true, true]);
});

test("on a phone nothing scrolls sideways, and the text of drawings keeps its size", async () => {
  const { page } = await openReport(conflict(), { width: 360 });
  const overflows = (elements) => elements.filter((each) => each.scrollWidth > each.clientWidth).length;
  expect(await page.locator("html, .card, details").evaluateAll(overflows)).toBe(0);
  expect((await page.locator(".times text").first().boundingBox()).height).toBeGreaterThan(10);
});

test("text from messages stays text", async () => {
  const [tlc, name, movementName] = ['"><i>&lt', "</title><script>alert(1)</script>", "<img src=x>"];
  const state = { states: [{ ...group(1, RED), movementName }] };
  const { page, incidents } = await openReport([
    connected(0, { tlcs: [tlc] }),
    mapem(0, { name }, { tlc }),
    ...spatems(0, 5, { tlc, state }),
  ]);
  expect(await page.locator("script, img, i").count()).toBe(0);
  const text = await page.locator("body").textContent();
  for (const hostile of [tlc, name, movementName]) expect(text).toContain(hostile);
  expect(incidents).toEqual([]);
});

test("1,200 TLCs make a page that can be mailed, in which the last one unfolds", async () => {
  const { page, size } = await openReport(simulated({ tlcs: tlcIdentifiers(1200), seconds: 2 }));
  expect(size).toBeLessThan(8 * 2 ** 20);
  expect(await page.locator("details").count()).toBe(1200);
  const last = page.locator("details").last();
  await last.locator("summary").click();
  expect(await last.getByRole("img", { name: "Lanes" }).isVisible()).toBe(true);
});
