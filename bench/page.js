// What an embed costs its page: time to the first answer, script before the editor, and the longest task.
// `npm run bench -- page` runs this on the built package, with further problems for long solves on standard input.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { launchChromium } from "../scripts/lib/chromium.js";
import { marketSplit } from "../scripts/lib/market-split.js";
import { serve } from "../scripts/lib/serve.js";
import { root } from "../scripts/lib/shell.js";

const LONG_SOLVE_SECONDS = 10;
const LOOK_MS = 500;
const PAGE_MARK = "embed";

/** @typedef {import("playwright-core").Page} Page */

/** @param {string} name */
const shipped = (name) => JSON.parse(readFileSync(join(root, "problems", name), "utf8"));

/**
 * Opens each tab, and then selects the best node.
 * @param {Page} page
 */
async function lookAround(page) {
  for (const name of ["Model", "Result", "Compare", "Family", "Search"]) {
    await page.waitForTimeout(LOOK_MS);
    // Playwright's own ways to find and click an element would be long tasks themselves.
    await page.evaluate(`document.querySelector("minlp-solver").shadowRoot.getElementById("tab-${name}").click()`);
  }
  await page.evaluate(`document.querySelector("minlp-solver").shadowRoot.querySelector(".tree").focus()`);
  await page.keyboard.press("End");
  await page.waitForTimeout(LOOK_MS);
}

/**
 * The most processor time that one task of the page took. Unlike its duration, this leaves out any wait for a core.
 * @param {Buffer} trace
 */
function mostProcessorTime(trace) {
  /** @type {{ name: string, pid: number, tid: number, tdur?: number }[]} */
  const events = JSON.parse(trace.toString()).traceEvents;
  // The trace is of the whole browser, whose address bar is a web page too, in a process of its own.
  const mark = events.find(({ name }) => name === PAGE_MARK);
  if (!mark) throw new Error("The page is not in the trace.");
  const tasks = events.filter(({ pid, tid }) => pid === mark.pid && tid === mark.tid);
  return tasks.reduce((most, { tdur = 0 }) => Math.max(most, tdur), 0) / 1000;
}

/** A new window keeps a core busy for about a second, which would be charged to whichever task of the page had to wait. */
async function browserAtRest() {
  const session = await browser.newBrowserCDPSession();
  const secondsUsed = async () =>
    (await session.send("SystemInfo.getProcessInfo")).processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
  for (let tries = 0; tries < 20; tries++) {
    const before = await secondsUsed();
    await delay(500);
    if (Math.abs((await secondsUsed()) - before) < 0.025) break;
  }
  await session.detach();
}

/**
 * Opens an embed in a new profile, and waits until its result has been drawn.
 * @param {object} problem
 * @param {object} options
 * @param {boolean} [isLong] traces the page, and looks at every tab during the search and again after it
 */
async function embed(problem, options, isLong = false) {
  mkdirSync(join(root, ".cache"), { recursive: true });
  writeFileSync(
    join(root, ".cache/embed.html"),
    `<!doctype html><meta charset="utf-8"><script type="module" src="../pkg/dist/element.js"></script>
     <minlp-solver autorun options='${JSON.stringify(options)}'><script type="application/json">${JSON.stringify(problem)}</script></minlp-solver>`,
  );
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
  /** @type {Set<string>} */
  const scripts = new Set();
  page
    .context()
    .on("request", (request) => /^http.*\.js$/.test(request.url()) && scripts.add(new URL(request.url()).pathname));
  await page.addInitScript(() => {
    /** @type {number[]} */
    const durations = [];
    new PerformanceObserver((tasks) => durations.push(...tasks.getEntries().map((task) => task.duration))).observe({
      type: "longtask",
    });
    const outcome = new Promise((resolve) => {
      addEventListener("result", (event) => {
        const { status, objective, nodes } = /** @type {CustomEvent} */ (event).detail;
        requestAnimationFrame(() => {
          const milliseconds = performance.now();
          setTimeout(() => resolve({ status, objective, nodes, milliseconds }), 500);
        });
      });
    });
    Object.assign(window, { outcome, durations });
  });
  if (isLong) await browserAtRest();
  if (isLong) await browser.startTracing(page, { categories: ["toplevel", "blink.user_timing"] });
  await page.goto(`${server.url}.cache/embed.html`);
  if (isLong) await page.waitForTimeout(4 * LOOK_MS).then(() => lookAround(page));
  /** @type {{ status: string, objective: number, nodes: number, milliseconds: number }} */
  const outcome = await page.evaluate("outcome");
  if (isLong) await lookAround(page);
  const longest = Number(await page.evaluate("Math.max(0, ...durations)"));
  await page.evaluate((name) => void performance.mark(name), PAGE_MARK);
  const busiest = isLong ? mostProcessorTime(await browser.stopTracing()) : 0;
  await page.context().close();
  return { ...outcome, scripts, longest, busiest };
}

const server = await serve(root);
const browser = await launchChromium();
try {
  const runs = [];
  for (let run = 0; run < 5; run++)
    runs.push(await embed(shipped("paper/worked-example.json"), { method: "lbc-paper" }));
  if (runs.some(({ status, objective }) => status !== "optimal" || Math.abs(objective + 6.8) > 1e-3))
    throw new Error("The worked example was not solved.");
  const times = runs.map(({ milliseconds }) => milliseconds).sort((a, b) => a - b);
  const bytes = [...runs[0].scripts].reduce(
    (sum, path) => sum + gzipSync(readFileSync(join(root, path)), { level: 9 }).length,
    0,
  );
  console.log("\n| figure | value |\n|---|---:|");
  console.log(
    `| from opening an embed to the worked example's answer: median and slowest of 5 | ${times[2].toFixed(0)} ms, ${times[4].toFixed(0)} ms |`,
  );
  console.log(`| script before the editor, gzipped | ${(bytes / 1000).toFixed(1)} KB |`);

  /** @type {{ name: string, problem: object }[]} */
  const further = JSON.parse(readFileSync(0, "utf8"));
  /** @type {Record<string, [problem: object, options: object]>} */
  const long = {
    "market split, spatial": [marketSplit(), { method: "spatial" }],
    "three vessels, lbc-paper": [shipped("paper/three-vessels-level6.json"), { method: "lbc-paper", gap: 0 }],
    "20 blocks of water, lbc": [shipped("decomposable/water-020.json"), { method: "lbc", gap: 0 }],
  };
  for (const { name, problem } of further) long[`${name}, lbc`] = [problem, { method: "lbc", gap: 0 }];
  console.log("\n| long solve | nodes | longest main-thread task | most processor time in one |\n|---|---:|---:|---:|");
  for (const [name, [problem, options]] of Object.entries(long)) {
    const { nodes, longest, busiest } = await embed(problem, { ...options, timeLimit: LONG_SOLVE_SECONDS }, true);
    // Chromium reports no task shorter than 50 ms.
    const duration = longest > 0 ? longest.toFixed(0) : "under 50";
    console.log(`| ${name} | ${nodes} | ${duration} ms | ${busiest.toFixed(0)} ms |`);
  }
} finally {
  await browser.close();
  await server.close();
}
