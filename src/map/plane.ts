/** Metres east and north of a plane's origin. */
export type Point = readonly [x: number, y: number];
/** WGS 84, in the order of GeoJSON. */
export type Degrees = readonly [longitude: number, latitude: number];

/** Messages give latitude and longitude in tenths of a microdegree. */
const UNITS_PER_DEGREE = 1e7;
const RADIANS = Math.PI / 180;
/** The WGS 84 ellipsoid. */
const EQUATOR_RADIUS = 6_378_137;
const ECCENTRICITY_SQUARED = 0.00669437999014;

/** The position that a message gives, or `undefined` if it says "unavailable" or 0,0. */
export function degreesOf(lat: number, long: number): Degrees | undefined {
  const [longitude, latitude] = [long / UNITS_PER_DEGREE, lat / UNITS_PER_DEGREE];
  return Math.abs(latitude) >= 90 || longitude > 180 || (lat === 0 && long === 0) ? undefined : [longitude, latitude];
}

/** The plane that touches the earth at `origin`, with y towards true north. It is right to 1 mm at 1 km. */
export class Plane {
  readonly #metresPerDegreeNorth: number;
  /** A parallel of latitude bends towards the pole, by this much times the square of the distance east. */
  readonly #bend: number;

  constructor(readonly origin: Degrees) {
    const radius = transverseRadius(origin[1]);
    this.#metresPerDegreeNorth = (RADIANS * (1 - ECCENTRICITY_SQUARED) * radius ** 3) / EQUATOR_RADIUS ** 2;
    this.#bend = Math.tan(origin[1] * RADIANS) / (2 * radius);
  }

  toPoint([longitude, latitude]: Degrees): Point {
    const x = (longitude - this.origin[0]) * metresPerDegreeEast(latitude);
    return [x, (latitude - this.origin[1]) * this.#metresPerDegreeNorth + this.#bend * x * x];
  }

  toDegrees([x, y]: Point): Degrees {
    const latitude = this.origin[1] + (y - this.#bend * x * x) / this.#metresPerDegreeNorth;
    return [this.origin[0] + x / metresPerDegreeEast(latitude), latitude];
  }
}

function transverseRadius(latitude: number): number {
  return EQUATOR_RADIUS / Math.sqrt(1 - ECCENTRICITY_SQUARED * Math.sin(latitude * RADIANS) ** 2);
}

function metresPerDegreeEast(latitude: number): number {
  return RADIANS * transverseRadius(latitude) * Math.cos(latitude * RADIANS);
}

export function distance(a: Point, b: Point): number {
  return Math.hypot(b[0] - a[0], b[1] - a[1]);
}

export function lengthOf(line: readonly Point[]): number {
  return line.reduce((sum, point, index) => sum + distance(line[index - 1] ?? point, point), 0);
}

/** The point that lies `metres` from `from` in the direction of `towards`, or away from it if negative. */
export function along(from: Point, towards: Point, metres: number): Point {
  const share = metres / (distance(from, towards) || 1);
  return [from[0] + (towards[0] - from[0]) * share, from[1] + (towards[1] - from[1]) * share];
}
