import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, afterEach, before, test } from "node:test";
import { gzipSync } from "node:zlib";
import axe from "axe-core";
import { examples } from "../page/examples.js";
import { assertEqualsTrace, launch, pivot, root, saved, settled, shows, simplex, solve } from "./support.js";

const PLANT = examples["A first problem"].problem;
const PHONE = { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true };
const fixture = (name) => readFileSync(path.join(root, "fixtures/textbook", name), "utf8");

let site;
let opened = [];

async function open(link, options) {
  opened.push(await site.open(link, options));
  return opened.at(-1).page;
}

async function upload(page, name, buffer) {
  await page.evaluate(() => document.getElementById("output").removeAttribute("aria-busy"));
  await page.setInputFiles("#file", { name, mimeType: "application/octet-stream", buffer: Buffer.from(buffer) });
}

before(async () => {
  site = await launch();
});
after(() => site.close());
afterEach(async () => {
  const faults = opened.flatMap(({ faults }) => faults);
  await Promise.all(opened.map(({ page }) => page.context().close()));
  opened = [];
  assert.deepEqual(faults, []);
});

test("a problem typed in each format has the steps of trace --json", async () => {
  const page = await open();
  const typed = "max z = 3x + 2y\nsubject to\n  x + y ≤ 4\n  1/2 x + y >= 1\n  x <= 2y\n  x, y >= 0";
  for (const [format, problem, verdict] of [
    ["lp", typed, "f = 32/3"],
    ["dense", fixture("plant.dense"), "f = 36"],
    ["dense", "2 2\n3 2\n1 1 <= 4\n1 3 >= 6\n", "f = 11"],
    ["sparse", fixture("phase1.sparse"), "f = -9"],
    ["mps", fixture("../plant.mps"), "f = 36"],
  ]) {
    await solve(page, { title: "Exercise 4", problem, format });
    await shows(page, "#name", "Exercise 4");
    await shows(page, ".verdict", verdict);
    assert.ok(await page.isHidden("#warnings"));
    await assertEqualsTrace(page, problem);
  }
});

test("every example, and every format in the help, is solved as trace solves it", async () => {
  const page = await open();
  for (const [name, { problem, method }] of Object.entries(examples)) {
    await page.selectOption("#example", name);
    await settled(page);
    await assertEqualsTrace(page, problem, method === "dual" ? ["--dual"] : []);
  }
  for (const problem of await page.locator("form pre").allTextContents()) {
    await solve(page, { problem });
    await shows(page, ".verdict", "Optimal");
  }
});

test("the form's settings are those of trace", async () => {
  const page = await open();
  await solve(page, { start: "phase1", rule: "bland" });
  await assertEqualsTrace(page, PLANT, ["--phase1", "--rule", "bland"]);
  await solve(page, { start: "basis", basis: "x, s_lathe 5", limit: "1" });
  await assertEqualsTrace(page, PLANT, ["--basis", "1,4,5", "--rule", "bland", "--max-steps", "1"]);
  await shows(page, ".verdict", "Stopped after 1 step");
  await solve(page, { tableaus: false });
  assert.equal(await page.locator(".tableau").count(), 0);
  await shows(page, "#explanation", "Ratio test");
  await solve(page, { basis: "x y s_labour" });
  await shows(page, "#error", "negative value -6 (that is s_labour)");
  assert.equal(await page.getAttribute("#basis", "aria-invalid"), "true");
  await solve(page, { limit: "-1" });
  await shows(page, "#error", "whole number");
});

test("steps go on and back by button and by key, in fractions or decimals", async () => {
  const page = await open();
  await page.click("#next");
  await shows(page, "#step-title", "Step 1: f = 30");
  for (const [key, title] of [
    ["ArrowRight", "Step 2"],
    ["ArrowRight", "Step 2"],
    ["Home", "Step 0"],
    ["End", "Step 2"],
    ["ArrowLeft", "Step 1"],
  ]) {
    await page.keyboard.press(key);
    await shows(page, "#step-title", title);
  }
  await shows(page, ".costs", "-5/2");
  await page.uncheck("#fractions");
  await settled(page);
  await shows(page, ".costs", "-2.5");
  await page.press("#problem", "ArrowLeft");
  await shows(page, "#step-title", "Step 1");
});

test("a click pivots there, or says why not", async () => {
  const page = await open();
  await pivot(page, "x", "s_labour");
  await shows(page, "#refusal", "s_labour cannot leave: its ratio is 18 / 3 = 6, but s_saw has 4 / 1 = 4");
  await shows(page, "#step-title", "Step 0");
  await page.keyboard.press("ArrowUp");
  await page.keyboard.press("ArrowUp");
  await page.keyboard.press("Enter");
  await settled(page);
  await shows(page, "#step-title", "Step 1: f = 12");
  await pivot(page, "s_saw", "x");
  await shows(page, "#refusal", "s_saw cannot enter");
  await assertEqualsTrace(page, PLANT, ["--pivots", "x:s_saw"]);
  await page.click("#undo");
  await settled(page);
  await assertEqualsTrace(page, PLANT);
});

test("practice gives nothing away", async () => {
  const page = await open();
  await page.check("#practice");
  assert.equal(await page.locator(".pivot, .moving, .ratio, .ahead, #result:visible").count(), 0);
  await pivot(page, "y", "s_lathe");
  await pivot(page, "x", "s_labour");
  await shows(page, ".verdict", "Optimal after 2 steps");
});

test("a shared link holds the problem, its settings, the pivots and the step", async () => {
  const teacher = await open();
  const problem = fixture("feed.lp");
  await solve(teacher, { title: "Füttern & 100% #1", problem, method: "dual" });
  await pivot(teacher, "oats", "s_energy");
  await teacher.click("#share");
  await shows(teacher, "#link-field", "whole problem");
  const link = await teacher.evaluate(() => navigator.clipboard.readText());
  const student = await open(link);
  assert.equal(await student.inputValue("#problem"), problem);
  await shows(student, "#name", "Füttern & 100% #1");
  await shows(student, "#step-title", "Step 1: f = -8");
  await assertEqualsTrace(student, problem, ["--dual", "--pivots", "oats:s_energy"]);

  const damaged = await open(`${link.replace(/pivots=.*/, "")}pivots=0-99_x&step=-4&rule=none&start=%`);
  await shows(damaged, "#refusal", "cannot leave");
});

test("a cycle, an infeasible and an unbounded problem are explained", async () => {
  const page = await open();
  await solve(page, { problem: fixture("beale.dense") });
  for (let step = 0; step < 6; step++) await page.keyboard.press("ArrowRight");
  await shows(page, "#explanation", "The rule cycles: this is the basis of step 0");
  await shows(page, ".verdict", "f = 5/4");
  await solve(page, { problem: fixture("infeasible.dense") });
  await shows(page, ".verdict", "Infeasible");
  await shows(page, "figcaption", "No point satisfies");
  await solve(page, { problem: fixture("unbounded.dense") });
  await page.click("#last");
  await shows(page, "#explanation", "nothing leaves");
  await shows(page, ".verdict", "Unbounded");
});

test("an error points at its line", async () => {
  const page = await open();
  for (const [problem, line, text] of [
    ["max 3x + 2y\nst\n x + y <= 4\n x / 2 <= 4\n y <= 3", 4, " x / 2 <= 4"],
    ["3 1\n1 2 0\n1 one 1 4\n", 3, "1 one 1 4"],
  ]) {
    await solve(page, { problem });
    await shows(page, "#error", `Line ${line}: `);
    await shows(page, "#gutter .faulty", String(line));
    const selected = () =>
      document.activeElement.value.slice(document.activeElement.selectionStart, document.activeElement.selectionEnd);
    assert.equal(await page.evaluate(selected), text);
    assert.ok(await page.isHidden("#lesson"));
  }
  await solve(page, { problem: PLANT });
  assert.equal(await page.locator(".faulty, [aria-invalid], #error:visible").count(), 0);
});

test("markup in a name stays text", async () => {
  const page = await open();
  const [name, row] = ["<img/src=x/onerror=alert(1)>", "<u>&amp;</u>"];
  const problem = `NAME\nROWS\n N obj\n L ${row}\nCOLUMNS\n ${name} obj -1 ${row} 2\n y ${row} 1\nRHS\n b ${row} 4\nENDATA`;
  await solve(page, { title: "<script>alert(1)</script>", problem });
  await shows(page, "#name", "<script>alert(1)</script>");
  for (const part of ["#introduction", ".tableau", "#explanation", "#result"]) await shows(page, part, name);
  assert.ok((await page.textContent("#plot svg")).includes(row));
  assert.equal(await page.locator("body :is(img, u, script)").count(), 0);
  await solve(page, { problem: `${name} 3\n` });
  await shows(page, "#error", name);
  assert.equal(await page.locator("body img").count(), 0);
});

test("two variables are drawn: the region, the objective's line and the path", async () => {
  const page = await open();
  await page.click("#last");
  const points = async (selector) =>
    (await page.getAttribute(selector, "points")).split(" ").map((point) => point.split(",").map(Number));
  // The path runs from (0, 0) to (2, 6), which gives the scale.
  const [origin, , optimum] = await points(".path:not(.ahead)");
  const unscaled = (point) => point.map((pixel, k) => ([2, 6][k] * (pixel - origin[k])) / (optimum[k] - origin[k]));
  const region = (await points(".region")).map((point) =>
    unscaled(point)
      .map((x) => Math.round(x * 1e6) / 1e6)
      .join(),
  );
  assert.deepEqual(region.sort(), ["0,0", "0,6", "2,6", "4,0", "4,3"]);
  for (const [x, y] of (await points(".level")).map(unscaled)) assert.ok(Math.abs(3 * x + 5 * y - 36) < 1e-6);
  assert.match(await page.getAttribute("#plot svg", "aria-label"), /\(0, 0\) to \(0, 6\) to \(2, 6\)/);
  for (const row of ["x + y = 4", "x + y <= 0"]) {
    await solve(page, { problem: `max x + 2y\nst\n ${row}` });
    assert.equal(await page.locator(".region.flat").count(), 1, "a segment or a point is a region too");
  }
  await solve(page, { problem: fixture("klee-minty.dense") });
  assert.ok(await page.isHidden("#plot"));
});

test("a tableau copies as trace writes it", async () => {
  const page = await open();
  await page.click("#next");
  for (const [style, mark] of [
    ["latex", "\\frac{1}{2}"],
    ["markdown", "| 1/2 |"],
  ]) {
    await page.click(`#${style}`);
    const copied = await page.evaluate(() => navigator.clipboard.readText());
    const written = simplex(["trace", "-", "--tableau", "--fractions", "--style", style], PLANT);
    assert.ok(copied.includes(mark) && written.includes(copied), copied);
  }
});

test("a small file opens in the form, and a large packed one is solved", async () => {
  const page = await open();
  await upload(page, "plant.dense", fixture("plant.dense"));
  await settled(page);
  assert.equal(await page.inputValue("#problem"), fixture("plant.dense"));
  await shows(page, "#name", "Doors and windows");

  const model = simplex(["generate", "transportation", "--size", "5000"]);
  const { objective, columns } = JSON.parse(simplex(["solve", "-", "--json"], model));
  await upload(page, "large.mps.gz", gzipSync(model));
  await settled(page);
  await shows(page, "#answer", "too large to trace");
  const shown = /Optimal.* is (\S+)\.$/.exec(await page.innerText("#answer .verdict"))[1];
  assert.ok(Math.abs(shown / objective - 1) < 1e-9);
  assert.ok((await saved(page, "#answer button")).includes(columns.at(-1).name));
});

test("a long solve can be cancelled, and the page works on", async (context) => {
  const page = await open();
  const folder = mkdtempSync(path.join(tmpdir(), "simplex-web-"));
  context.after(() => rmSync(folder, { recursive: true }));
  simplex(["generate", "staircase", "--size", "600000", "-o", path.join(folder, "huge.mps")]);
  await page.setInputFiles("#file", path.join(folder, "huge.mps"));
  await page.click("#cancel");
  await shows(page, "#notice", "cancelled");
  await solve(page, { problem: PLANT });
  await shows(page, ".verdict", "f = 36");
});

test("it fits a phone, and axe finds no barrier in light or dark", async () => {
  for (const options of [PHONE, { colorScheme: "dark" }]) {
    const page = await open(site.address, options);
    await page.evaluate(axe.source);
    for (const problem of [PLANT, fixture("phase1.sparse"), "max x\nst\n x <="]) {
      await solve(page, { problem });
      const { violations } = await page.evaluate(() => window.axe.run({ preload: false }));
      assert.deepEqual(
        violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
        [],
      );
      assert.ok((await page.evaluate(() => document.documentElement.scrollWidth)) <= page.viewportSize().width);
    }
    await solve(page, { problem: PLANT });
    assert.match(await page.textContent("#spoken"), /Step 0: f = 0\. y enters/);
  }
});
