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
async function openReport(items) {
  const path = join(scratch(), "report.html");
  await run(["stream", "check", "--html", path, "--input", capture(items)]);
  const page = await browser.newPage();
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
    const box = await section.getByRole("img", { name }).locator(part).first().boundingBox();
    expect(box.width, name).toBeGreaterThan(100);
  }
  expect(incidents).toEqual([]);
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
