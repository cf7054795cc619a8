// A link holds the form, the chosen pivots and the step in its fragment, which a browser sends to no server.

/** @import { Pivot } from "./types.js" */
/** @typedef {{fields: Record<string, string>, pivots: Pivot[], index: number}} Shared */

/** @param {Shared} shared */
export function toLink({ fields, pivots, index }) {
  const parameters = new URLSearchParams(fields);
  if (pivots.length > 0) parameters.set("pivots", pivots.map((pivot) => pivot?.join("-") ?? "").join("_"));
  if (index > 0) parameters.set("step", String(index));
  const link = new URL(location.href);
  link.hash = parameters.toString();
  return link.href;
}

/**
 * @param {string} fragment
 * @returns {Shared | null} null if it holds no problem.
 */
export function fromFragment(fragment) {
  const fields = Object.fromEntries(new URLSearchParams(fragment.slice(1)));
  if (!fields.problem) return null;
  /** @type {(text: string) => Pivot} */
  const pivot = (text) => {
    const match = /^(\d{1,6})-(\d{1,6})$/.exec(text);
    return match && [Number(match[1]), Number(match[2])];
  };
  return { fields, pivots: fields.pivots?.split("_").map(pivot) ?? [], index: Number.parseInt(fields.step, 10) || 0 };
}
