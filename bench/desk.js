// usage: node bench/desk.js DAY
//
// How soon the desk is usable and a drag is priced, while the search is at work and after it, and what memory the daemon
// then needs. The day's config must have no [schedule], [spool] or [desk]. It needs `npm ci`, and Chromium.

import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { holdOver, openDesk, startBrowser, startDaemon, until } from "../tests/system/desk/harness.js";

const LOADS = 5;
const DRAGS = 40;
/** Longer than the desk keeps a plan for pricing. */
const IDLE_MS = 35_000;

const read = (/** @type {string} */ name) => fs.readFileSync(`${process.argv[2]}/${name}`, "utf8");
const binary = new URL("../target/release/drayman", import.meta.url).pathname;
const daemon = await startDaemon(binary, read("depot.toml"), { "fleet.csv": read("fleet.csv") });
const browser = await startBrowser();
const { page, complaints } = await openDesk(browser, daemon.url);

/** @returns {Promise<DayStatus | undefined>} */
async function plannedDay() {
  const { days } = await (await fetch(`${daemon.url}/api/status`)).json();
  return days.find((/** @type {DayStatus} */ day) => day.revision > 0);
}

/** @param {string} what @param {number[]} times */
function report(what, times) {
  const sorted = times.toSorted((a, b) => a - b).map(Math.round);
  console.log(`${what}: median ${sorted[sorted.length >> 1]} ms, at most ${sorted.at(-1)} ms, of ${sorted.length}`);
}

function reportMemory(/** @type {string} */ when) {
  const pages = fs.readFileSync(`/proc/${daemon.pid}/statm`, "utf8").split(" ");
  const [resident, ofFiles] = pages.slice(1, 3).map((count) => (Number(count) / 256).toFixed(1));
  console.log(`memory ${when}: ${resident} MB, of which ${ofFiles} are the program's files`);
}

/** From the start of a load to the frame after the one that has the plan. */
async function timeLoad() {
  await page.reload({ waitUntil: "commit" });
  return page.evaluate(async () => {
    const frame = () => new Promise(requestAnimationFrame);
    while (!document.querySelector(".serve")) await frame();
    await frame().then(frame);
    return performance.now();
  });
}

/** From the pointer's coming over a place to its price being in the page. */
async function timeDrags() {
  const times = await page.evaluateHandle(() => {
    const [found, tip] = [/** @type {number[]} */ ([]), /** @type {Element} */ (document.getElementById("tip"))];
    let began = 0;
    addEventListener("pointermove", (event) => (began = event.timeStamp), { capture: true });
    const onChange = () => {
      // Once for each move: at its edge the timeline scrolls on, and is priced again.
      if (!began || !tip.textContent?.includes("cost")) return;
      found.push(performance.now() - began);
      began = 0;
    };
    new MutationObserver(onChange).observe(tip, { childList: true });
    return found;
  });
  const blocks = page.locator(".serve");
  const count = await blocks.count();
  await holdOver(blocks.nth(0), page.locator("#figures"));
  for (let nth = 1; nth <= DRAGS; nth++) {
    await blocks.nth(Math.floor((nth * count) / (DRAGS + 1))).hover({ force: true });
    // Or a refusal, if the search has changed the plan meanwhile.
    await page.locator("#tip", { hasNotText: "…" }).waitFor({ state: "attached" });
  }
  await page.keyboard.press("Escape");
  await page.mouse.up();
  return times.jsonValue();
}

/** @param {string} when */
async function measure(when) {
  const loads = [];
  while (loads.length < LOADS) loads.push(await timeLoad());
  report(`usable ${when}`, loads);
  report(`a drag priced ${when}`, await timeDrags());
}

reportMemory("at the start");
await fetch(`${daemon.url}/api/inbox/orders.csv`, { method: "PUT", body: read("orders.csv") });
await until("a draft", plannedDay);
await measure("during the search");
await until("the search's end", async () => ((await plannedDay())?.revision ?? 0) > 1);
await measure("after it");
await sleep(IDLE_MS);
reportMemory("when idle, with the page open");
console.log(complaints.length ? complaints : "no console error");
await browser.close();
await daemon.stop();
