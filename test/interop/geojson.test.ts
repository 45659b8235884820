import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { bytesOf, captureOf, crossing, fileOf, ID, lane, TLC } from "../map/support.js";
import { run } from "../support/cli.js";

const gdal = (program, args, input) => execFileSync(program, args, { encoding: "utf8", input });
const show = (...args) => run(["map", "show", ...args, "--format", "geojson"]);

test("ogrinfo reads the lanes, connections and intersections, with their properties", async () => {
  const path = fileOf("map.geojson", (await show(captureOf([bytesOf(crossing())]))).stdout);
  const summary = gdal("ogrinfo", ["-ro", "-so", "-al", path]);
  expect(summary).toMatch(/Feature Count: 16\n/);
  expect(summary).toMatch(/WGS 84.*laneID: Integer/s);
  const one = gdal("ogrinfo", ["-ro", "-al", "-q", "-where", "kind = 'lane' AND laneID = 2", path]);
  expect(one).toContain(`tlc (String) = ${TLC}`);
  expect(one).toMatch(/LINESTRING \(5\.0001747 52\.000018,/);
});

test.each([
  [52, 5],
  [69.6, 18.9],
  [-33.9, -70.6],
])("positions at %d, %d are within 2 cm of GDAL's, also in a second intersection", async (latitude, longitude) => {
  const points = "12,7 320,-250 640,-500 900,-200 700,100";
  const places = [0, 0.004].map((shift) => [latitude + shift, longitude + shift]);
  const intersections = places.map(([lat, long], index) => {
    const refPoint = { lat: Math.round(lat * 1e7), long: Math.round(long * 1e7) };
    return crossing({ id: { ...ID, id: index }, refPoint, laneSet: [lane(1, "out", points)] });
  });
  const { features } = (await show(captureOf([bytesOf(intersections)]), "--list", "lanes")).json;
  const expected = points.split(" ").map((point) => point.split(",").map(Number));
  for (const [index, [lat, long]] of places.entries()) {
    // GDAL turns our degrees back into metres along the ellipsoid from the reference point.
    const args = [
      "-s_srs",
      "OGC:CRS84",
      "-t_srs",
      `+proj=aeqd +lat_0=${lat} +lon_0=${long} +datum=WGS84`,
      "-output_xy",
    ];
    const input = features[index].geometry.coordinates.map((position) => `${position.join(" ")}\n`).join("");
    const metres = gdal("gdaltransform", args, input).trim().split("\n");
    const errors = expected.map(([x, y], at) =>
      Math.hypot(...metres[at].split(" ").map((value, axis) => value - [x, y][axis])),
    );
    expect(Math.max(...errors)).toBeLessThan(0.02);
  }
});

test("ogrinfo reads the status of live TLCs", async () => {
  const { stdout } = await run(["stream", "top", "--demo", "--duration", "1s", "--format", "geojson"]);
  expect(gdal("ogrinfo", ["-ro", "-so", "-al", fileOf("top.geojson", stdout)])).toMatch(
    /Geometry: Point\nFeature Count: 3\n.*status: String/s,
  );
});
