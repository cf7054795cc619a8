// A step's tableau, whose entries are buttons.

import { html } from "./dom.js";

/** @import { Step, Variable } from "./types.js" */

/** @type {Record<string, [number, number]>} */
const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/**
 * @param {Step} step
 * @param {string[][]} cells
 * @param {boolean} showsPivot
 * @param {(entering: number, leaving: number, cell: HTMLElement) => void} onPivot
 */
export function drawTableau(step, cells, showsPivot, onPivot) {
  const { basic, nonbasic } = step;
  /** @type {(...variables: Variable[]) => string} */
  const moving = (...variables) =>
    showsPivot && variables.some(({ index }) => index === step.entering || index === step.leaving) ? "moving" : "";
  /** @type {(variables: Variable[]) => boolean} */
  const hasRatios = (variables) => showsPivot && variables.some(({ ratio }) => ratio !== null);
  /** @param {Variable} variable */
  const ratio = (variable) => html("td", { class: `ratio ${moving(variable)}` }, variable.ratio ?? "");

  /** @type {(leaving: Variable, entering: Variable, text: string) => HTMLElement} */
  const entry = (leaving, entering, text) => {
    const isPivot = showsPivot && leaving.index === step.leaving && entering.index === step.entering;
    const name = `${text}${isPivot ? ", the pivot" : ""}: ${entering.label} enters, ${leaving.label} leaves`;
    const button = html("button", { type: "button", tabindex: -1, "aria-label": name }, text);
    const cell = html("td", { class: `entry ${moving(leaving, entering)}${isPivot ? " pivot" : ""}` }, button);
    button.addEventListener("click", () => onPivot(entering.index, leaving.index, cell));
    return cell;
  };

  const head = html(
    "tr",
    {},
    html("th", { scope: "col" }, html("span", { class: "unseen" }, "Basic variable")),
    ...nonbasic.map((variable) => html("th", { scope: "col", class: moving(variable) }, variable.label)),
    html("th", { scope: "col", class: "value" }, "x", html("sub", {}, "B")),
  );
  const rows = basic.map((leaving, i) =>
    html(
      "tr",
      {},
      html("th", { scope: "row", class: moving(leaving) }, leaving.label),
      ...nonbasic.map((entering, k) => entry(leaving, entering, cells[i][k])),
      html("td", { class: `value ${moving(leaving)}` }, cells[i][nonbasic.length]),
    ),
  );
  const costs = cells[basic.length].map((text, k) =>
    html("td", { class: k < nonbasic.length ? moving(nonbasic[k]) : "value" }, text),
  );
  const body = html("tbody", {}, ...rows, html("tr", { class: "costs" }, html("th", { scope: "row" }, "−λ"), ...costs));
  if (hasRatios(basic)) {
    head.append(html("th", { scope: "col", class: "ratio" }, "ratio"));
    for (const [i, row] of rows.entries()) row.append(ratio(basic[i]));
  }
  if (hasRatios(nonbasic)) {
    body.append(html("tr", {}, html("th", { scope: "row", class: "ratio" }, "ratio"), ...nonbasic.map(ratio)));
  }
  const table = html("table", { class: "tableau", "aria-label": "Tableau" }, html("thead", {}, head), body);
  moveByArrows(
    table,
    rows.map((row) => [...row.querySelectorAll("button")]),
  );
  return table;
}

/**
 * The table is one stop for the Tab key, and the arrow keys move among its entries.
 * @param {HTMLElement} table
 * @param {HTMLButtonElement[][]} buttons
 */
function moveByArrows(table, buttons) {
  (table.querySelector(".pivot button") ?? buttons[0]?.[0])?.setAttribute("tabindex", "0");
  table.addEventListener("keydown", (event) => {
    const from = event.target;
    if (!Object.hasOwn(MOVES, event.key) || event.altKey || !(from instanceof HTMLButtonElement)) return;
    event.preventDefault();
    const [down, right] = MOVES[event.key];
    const row = buttons.findIndex((row) => row.includes(from));
    const to = buttons[row + down]?.[buttons[row].indexOf(from) + right];
    if (!to) return;
    from.tabIndex = -1;
    to.tabIndex = 0;
    to.focus();
  });
}
