// Half-planes in a window.

/** @import { Point, Side } from "./types.js" */
/** @typedef {{low: Point, high: Point}} Box */

/** Points this close to a line, relative to the numbers involved, lie on it. */
const ON_LINE = 1e-9;
/** An intercept widens the window only if it is at most this many times as far out as the rest. */
const NEAR = 2.5;

/** @type {(a: Point, b: Point) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1];

/**
 * How far a point is on the wrong side; zero if it is on the line.
 * @param {Side} side
 * @param {Point} point
 * @param {Point} scale The size of the coordinates that the point was computed from.
 */
function excess({ normal, bound }, point, scale) {
  const size = Math.abs(normal[0] * scale[0]) + Math.abs(normal[1] * scale[1]) + Math.abs(bound);
  const beyond = dot(normal, point) - bound;
  return Math.abs(beyond) <= ON_LINE * size ? 0 : beyond;
}

/** @type {(box: Box) => Point[]} */
const corners = ({ low, high }) => [low, [high[0], low[1]], high, [low[0], high[1]]];

/** @type {(box: Box) => Point} */
const extent = ({ low, high }) => [high[0] - low[0], high[1] - low[1]];

/**
 * The part of a convex polygon on the allowed side, by the method of Sutherland and Hodgman.
 * @param {Point[]} polygon
 * @param {Side} side
 * @param {Point} scale
 * @returns {Point[]}
 */
function clip(polygon, side, scale) {
  return polygon.flatMap((from, k) => {
    const to = polygon[(k + 1) % polygon.length];
    const [here, there] = [excess(side, from, scale), excess(side, to, scale)];
    const kept = here <= 0 ? [from] : [];
    const share = here / (here - there);
    if (here * there < 0) kept.push([from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])]);
    return kept;
  });
}

/**
 * The part of the box that all the sides allow.
 * @param {Box} box
 * @param {Side[]} sides
 */
export function allowed(box, sides) {
  return sides.reduce((polygon, side) => clip(polygon, side, extent(box)), corners(box));
}

/** @param {Point[]} polygon */
export function area(polygon) {
  const doubled = polygon.map(([x, y], k) => dot([-y, x], polygon[(k + 1) % polygon.length]));
  return Math.abs(doubled.reduce((sum, term) => sum + term, 0)) / 2;
}

/**
 * The ends of the side's line within the box, the higher one first.
 * @param {Box} box
 * @param {Side} side
 * @returns {[Point, Point] | null}
 */
export function chord(box, side) {
  const ends = allowed(box, [side]).filter((point) => excess(side, point, extent(box)) === 0);
  ends.sort((a, b) => b[1] - a[1] || b[0] - a[0]);
  return ends.length === 2 ? [ends[0], ends[1]] : null;
}

/**
 * Where a ray from a point in the box leaves it.
 * @param {Box} box
 * @param {Point} from
 * @param {Point} direction
 * @returns {Point}
 */
export function exit({ low, high }, from, direction) {
  const lengths = direction.map((rate, axis) => Math.abs(((rate > 0 ? high : low)[axis] - from[axis]) / rate));
  const length = Math.min(...lengths);
  return Number.isFinite(length) ? [from[0] + length * direction[0], from[1] + length * direction[1]] : from;
}

/** @type {(a: Side, b: Side) => Point} Not finite if the lines are parallel. */
function crossing({ normal: [a, b], bound: e }, { normal: [c, d], bound: f }) {
  return [(e * d - b * f) / (a * d - b * c), (a * f - e * c) / (a * d - b * c)];
}

/**
 * A window on the origin, the path, some of its ray and the region's vertices, and on the lines that are not far from them.
 * @param {Side[]} sides
 * @param {Point[]} path
 * @param {Point | null} ray
 * @returns {Box}
 */
export function frame(sides, path, ray) {
  const crossings = sides.flatMap((a, k) => sides.slice(0, k).map((b) => crossing(a, b)));
  const vertices = crossings.filter(
    (point) => point.every(Number.isFinite) && sides.every((s) => excess(s, point, point) <= 0),
  );
  const length = ray ? Math.max(1, ...[...path, ...vertices].flat().map(Math.abs)) / Math.hypot(...ray) : 0;
  /** @param {number} axis */
  const range = (axis) => {
    const beyond = path[path.length - 1][axis] + 2 * length * (ray?.[axis] || 0);
    const needed = [0, beyond, ...[...path, ...vertices].map((point) => point[axis])];
    const reach = vertices.length > 0 ? NEAR * Math.max(...needed.map(Math.abs)) : 0;
    const intercepts = sides.map(({ normal, bound }) => bound / normal[axis]).filter(Number.isFinite);
    const near = intercepts.filter((value) => reach === 0 || (value > 0 && value <= reach));
    const [least, most] = [Math.min(...needed, ...near), Math.max(...needed, ...near)];
    const span = most - least || 1;
    return [least - 0.08 * span, least + 1.25 * span];
  };
  const [across, up] = [range(0), range(1)];
  return { low: [across[0], up[0]], high: [across[1], up[1]] };
}

/**
 * A few round numbers between two.
 * @param {number} low
 * @param {number} high
 */
export function ticks(low, high) {
  const rough = (high - low) / 8;
  const power = 10 ** Math.floor(Math.log10(rough));
  const gap = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(low / gap);
  return Array.from({ length: Math.floor(high / gap) - first + 1 }, (_, k) =>
    Number(((first + k) * gap).toPrecision(6)),
  );
}
