// The picture of a problem in two variables.

import { html, svg } from "./dom.js";
import { allowed, area, chord, dot, exit, frame, ticks } from "./geometry.js";

/** @import { Point, Region, Step } from "./types.js" */
/** @import { Box } from "./geometry.js" */

const [WIDTH, HEIGHT] = [400, 330];
const [LEFT, RIGHT, TOP, BOTTOM] = [40, WIDTH - 16, 20, HEIGHT - 34];
const ARROW = 26;
/** About the room that a character of a label takes. */
const [CHARACTER_WIDTH, CHARACTER_HEIGHT] = [7, 14];
const LONGEST_LABEL = 16;

/** Draws in the problem's coordinates. */
class Canvas {
  /** @type {SVGElement[]} */
  shapes = [];
  /** @type {SVGElement[]} Drawn last, so that no line runs over them. */
  labels = [];
  /** @type {{x: number, y: number, width: number}[]} */
  #taken = [];

  /** @param {Box} box */
  constructor(box) {
    this.box = box;
  }

  /** @type {(point: Point) => Point} */
  pixel = ([x, y]) => {
    const { low, high } = this.box;
    return [
      LEFT + ((x - low[0]) / (high[0] - low[0])) * (RIGHT - LEFT),
      BOTTOM - ((y - low[1]) / (high[1] - low[1])) * (BOTTOM - TOP),
    ];
  };

  /**
   * @param {"polygon" | "polyline"} tag
   * @param {string} style
   * @param {Point[]} points
   */
  shape(tag, style, points) {
    this.shapes.push(svg(tag, { class: style, points: points.map(this.pixel).join(" ") }));
  }

  /**
   * Writes at the first of the points where there is room, if there is any: on a line, but beside a vertex.
   * @param {string} text
   * @param {Point[]} points
   */
  label(text, points, isVertex = false) {
    const width = CHARACTER_WIDTH * text.length;
    const places = points.map(this.pixel).map(([x, y]) => ({
      x: Math.max(LEFT, Math.min(isVertex ? x + 9 : x - width / 2, RIGHT - width)),
      y: Math.max(isVertex ? y - 9 : y + 4, TOP + CHARACTER_HEIGHT),
      width,
    }));
    const place = places.find(({ x, y }) =>
      this.#taken.every(
        (other) => Math.abs(other.y - y) > CHARACTER_HEIGHT || x > other.x + other.width || other.x > x + width,
      ),
    );
    if (!place) return;
    this.#taken.push(place);
    this.labels.push(svg("text", { class: isVertex ? "strong" : "", x: place.x, y: place.y }, text));
  }

  /** @param {[string, string]} names */
  axes(names) {
    const { low, high } = this.box;
    /** @type {(value: number) => string} */
    const short = (value) => (String(value).length > 5 ? value.toExponential().replace("+", "") : String(value));
    for (const x of ticks(low[0], high[0])) {
      this.shape("polyline", "grid", [
        [x, low[1]],
        [x, high[1]],
      ]);
      this.labels.push(svg("text", { x: this.pixel([x, 0])[0], y: BOTTOM + 14, "text-anchor": "middle" }, short(x)));
    }
    for (const y of ticks(low[1], high[1])) {
      this.shape("polyline", "grid", [
        [low[0], y],
        [high[0], y],
      ]);
      this.labels.push(svg("text", { x: LEFT - 4, y: this.pixel([0, y])[1] + 4, "text-anchor": "end" }, short(y)));
    }
    this.labels.push(
      svg("text", { class: "strong", x: RIGHT, y: HEIGHT - 4, "text-anchor": "end" }, names[0]),
      svg("text", { class: "strong", x: LEFT - 12, y: TOP - 7 }, names[1]),
    );
  }

  /**
   * The objective's line through a point, with an arrow to its better side.
   * @param {Point} uphill
   * @param {Point} point
   */
  level(uphill, point) {
    const ends = chord(this.box, { label: "", normal: uphill, bound: dot(uphill, point) });
    if (!ends) return;
    this.shape("polyline", "level", ends);
    const [a, b] = ends.map(this.pixel);
    const here = this.pixel(point);
    const far = Math.hypot(a[0] - here[0], a[1] - here[1]) > Math.hypot(b[0] - here[0], b[1] - here[1]) ? a : b;
    // The axes have different scales, so the arrow is square to the line as drawn.
    const { low, high } = this.box;
    const across = (uphill[0] * (high[0] - low[0])) / (RIGHT - LEFT);
    const down = (-uphill[1] * (high[1] - low[1])) / (BOTTOM - TOP);
    const degrees = (Math.atan2(down, across) * 180) / Math.PI;
    const transform = `translate(${here[0] + 0.6 * (far[0] - here[0])} ${here[1] + 0.6 * (far[1] - here[1])}) rotate(${degrees})`;
    this.shapes.push(svg("path", { class: "uphill", transform, d: `M0 0H${ARROW}m-7 -4l7 4l-7 4` }));
  }
}

/**
 * @param {Region} region
 * @param {Step[]} steps
 * @param {number} index The current step.
 * @param {boolean} showsFuture
 * @param {Point | null} ray
 */
export function drawPlot({ axes, uphill, sides }, steps, index, showsFuture, ray) {
  const points = steps.flatMap((step) => step.point ?? []);
  const path = points.map(({ at }) => at);
  const canvas = new Canvas(frame(sides, path, ray && Math.hypot(...ray) > 0 ? ray : null));
  const polygon = allowed(canvas.box, sides);
  canvas.axes(axes);
  if (polygon.length > 0)
    canvas.shape("polygon", area(polygon.map(canvas.pixel)) > 1 ? "region" : "region flat", polygon);
  canvas.label(points[index].text, [path[index]], true);
  const named = new Set([""]);
  for (const side of sides) {
    const ends = chord(canvas.box, side);
    if (!ends) continue;
    if (polygon.length === 0 && side.label) canvas.shape("polygon", "allowed", allowed(canvas.box, [side]));
    canvas.shape("polyline", "side", ends);
    const [[x, y], [farX, farY]] = ends;
    /** @type {Point[]} */
    const places = [0.16, 0.28, 0.8, 0.4, 0.6].map((share) => [x + share * (farX - x), y + share * (farY - y)]);
    if (!named.has(side.label)) canvas.label(side.label.slice(0, LONGEST_LABEL), places);
    named.add(side.label);
  }
  const hasLevel = steps[index].phase === 2 && uphill.some((cost) => cost !== 0);
  if (hasLevel) canvas.level(uphill, path[index]);
  if (showsFuture) canvas.shape("polyline", "path ahead", path.slice(index));
  const showsRay = ray !== null && index === steps.length - 1;
  if (showsRay) canvas.shape("polyline", "path ahead", [path[index], exit(canvas.box, path[index], ray)]);
  canvas.shape("polyline", "path", path.slice(0, index + 1));
  for (const [k, [cx, cy]] of path
    .slice(0, index + 1)
    .map(canvas.pixel)
    .entries()) {
    canvas.shapes.push(
      svg("circle", { class: k === index ? "vertex current" : "vertex", cx, cy, r: k === index ? 6 : 4 }),
    );
  }
  const visited = points.slice(0, index + 1).map(({ text }) => text);
  const route = visited.filter((text, k) => text !== visited[k - 1]).join(" to ");
  const description = `The plane of ${axes.join(" and ")}. The path so far: ${route}.`;
  const caption = [
    polygon.length > 0 ? "Blue: the feasible region." : "No point satisfies all the rows; grey is what each allows.",
    showsRay ? "Orange: the path, which goes on for ever." : "Orange: the path.",
    hasLevel ? "Dashed green: the objective’s line; it improves along the arrow." : "",
  ];
  const attributes = { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": description };
  return [svg("svg", attributes, ...canvas.shapes, ...canvas.labels), html("figcaption", {}, caption.join(" "))];
}
