// A trace on the page, one step at a time.

import { drawBlocks, drawResult, headingOf } from "./blocks.js";
import { byId, field, html, speak } from "./dom.js";
import { drawPlot } from "./plot.js";
import { drawTableau } from "./tableau.js";

/** @import { Block, Lesson, Step, Variable } from "./types.js" */

/**
 * Shows what is the same at every step.
 * @param {Lesson} lesson
 */
export function showLesson({ introduction, result, status, cut }) {
  byId("name").textContent = headingOf(introduction);
  byId("introduction").replaceChildren(drawBlocks(introduction.slice(1)));
  /** @type {Block[]} */
  const notes = cut ? [{ kind: "paragraph", text: `This page traces at most ${cut} steps.` }] : [];
  byId("result").replaceChildren(drawResult([...result, ...notes], status));
}

/**
 * @param {Lesson} lesson
 * @param {number} index
 * @param {(entering: number, leaving: number, cell: HTMLElement) => void} onPivot
 */
export function showStep({ steps, region, ray, result }, index, onPivot) {
  const step = steps[index];
  const isLast = index === steps.length - 1;
  const isPractice = field("practice").checked && step.tableau !== undefined;
  const isPosed = isPractice && step.entering !== null && step.leaving !== null;

  byId("position").textContent = `${step.number} of ${steps[steps.length - 1].number}`;
  // A disabled button would lose the keyboard's focus.
  for (const id of ["first", "back"]) byId(id).setAttribute("aria-disabled", String(index === 0));
  for (const id of ["next", "last"]) byId(id).setAttribute("aria-disabled", String(isLast));
  const phase = step.dual ? "Dual method" : `Phase ${step.phase}`;
  byId("step-title").replaceChildren(step.title, " ", html("span", { class: "badge" }, phase));
  byId("opening").replaceChildren(drawBlocks(step.opening?.slice(1) ?? []));
  /** @type {(variables: Variable[]) => string} */
  const list = (variables) => variables.map(({ label }) => label).join(", ");
  byId("basic").textContent = `B = (${list(step.basic)})`;
  byId("nonbasic").textContent = `N = (${list(step.nonbasic)})`;

  const hadFocus = byId("tableau").contains(document.activeElement);
  byId("tableau").replaceChildren(step.tableau ? drawTableau(step, step.tableau.cells, !isPosed, onPivot) : "");
  if (hadFocus) byId("step-title").focus({ preventScroll: true });
  revealPivot();
  for (const id of ["pivot-hint", "latex", "markdown"]) byId(id).hidden = !step.tableau;
  byId("refusal").replaceChildren();
  const explanation = isPosed ? [question(step)] : step.explanation;
  byId("explanation").replaceChildren(...explanation.map((text) => html("p", {}, text)));

  byId("plot").hidden = !region;
  byId("plot").replaceChildren(...(region ? drawPlot(region, steps, index, !isPractice, ray) : []));
  byId("result").hidden = isPractice && !isLast;
  const verdict = isLast && result[1].kind === "paragraph" ? [result[1].text] : [];
  speak([`${phase}. ${step.title}.`, ...explanation, ...verdict].join(" "));
}

/** @param {Step} step */
function question({ dual }) {
  return dual
    ? "Your turn: which variable leaves, and which enters? Choose the entry where their row and column meet."
    : "Your turn: which variable enters, and which leaves? Choose the entry where their column and row meet.";
}

/** Scrolls a wide tableau sideways to its pivot, without moving the page. */
function revealPivot() {
  const view = byId("tableau");
  const pivot = view.querySelector(".pivot")?.getBoundingClientRect();
  if (pivot) view.scrollLeft += Math.max(0, pivot.right - view.getBoundingClientRect().right);
}
