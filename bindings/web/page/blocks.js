// The paragraphs and tables that the solver words.

import { html } from "./dom.js";

/** @import { Block } from "./types.js" */

/** @param {string[]} cells */
function row([label, ...cells]) {
  return html("tr", {}, html("th", { scope: "row" }, label), ...cells.map((cell) => html("td", {}, cell)));
}

/**
 * A wide table scrolls by itself, and so must be reachable by keyboard.
 * @param {HTMLElement} table
 * @param {string} name
 */
function scrolling(table, name) {
  return html("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": name }, table);
}

/** @param {Block} block */
function draw(block) {
  switch (block.kind) {
    case "heading":
      return html("h2", {}, block.text);
    case "paragraph":
      return html("p", {}, block.text);
    case "equations": {
      const style = block.rows[0].length > 3 ? "equations" : "equations long";
      return scrolling(html("table", { class: style }, html("tbody", {}, ...block.rows.map(row))), "Equations");
    }
    case "table": {
      const [header, ...rows] = block.rows;
      const head = html("thead", {}, html("tr", {}, ...header.map((cell) => html("th", { scope: "col" }, cell))));
      const table = html("table", { class: "listing" }, head, html("tbody", {}, ...rows.map(row)));
      return scrolling(table, header.join(", "));
    }
  }
}

/** @param {Block[]} blocks */
export function drawBlocks(blocks) {
  return html("div", { class: "blocks" }, ...blocks.map(draw));
}

/**
 * A heading, the verdict, and what else there is to say.
 * @param {Block[]} blocks
 * @param {string} status
 */
export function drawResult(blocks, status) {
  const result = drawBlocks(blocks);
  result.querySelector("p")?.classList.add("verdict", status);
  return result;
}

/** @param {Block[]} blocks */
export function headingOf([first]) {
  return first?.kind === "heading" ? first.text : "";
}
