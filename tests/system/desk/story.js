// usage: node story.js DRAYMAN [FOLDER]
//
// A dispatcher's day at the desk, in headless Chromium against the real daemon. With a folder, each step leaves a
// screenshot there.

import assert from "node:assert/strict";
import fs from "node:fs";
import { holdOver, openDesk, startBrowser, startDaemon, until } from "./harness.js";
import { degrees, twoVillages } from "./map.js";

const CONFIG = `[depot]
name = "Ashby <b>depot</b>"
lat = 10
lon = 10
open = "07:00"
close = "18:00"
load_minutes = 20
[service]
minutes_per_stop = 15
[travel]
map = "map.osm.pbf"
[search]
draft_seconds = 0.2
final_seconds = 0.2
[print]
command = ["cp", "-t", "."]`;
const FLEET = "type,count,capacity,max_trips,fixed_cost\nvan,3,10,1,50";
const MARKUP = "<img src=x onerror=alert(1)>";
const ORDERS = `order,customer,name,address,lat,lon,demand,vehicle_types
A,C1,Anchor,,${degrees(600, 200)},4,
B,C2,Bell,,${degrees(450, 400)},3,
C,C3,${MARKUP},,${degrees(4600, 200)},5,
D,C4,Dolphin,,${degrees(4450, 400)},2,
E,C5,Eagle,5 Church Street,,,1,`;

const [binary, screenshots] = process.argv.slice(2);
const daemon = await startDaemon(binary, CONFIG, { "fleet.csv": FLEET, "map.osm.pbf": twoVillages() });
const browser = await startBrowser();
const [{ page, complaints }, second] = [await openDesk(browser, daemon.url), await openDesk(browser, daemon.url)];

const stop = (name, on = page) => on.locator(".stop", { hasText: name });
const press = (name, on = page) => on.getByRole("button", { name, exact: true }).last().click();
const sees = (text, on = page) => on.getByText(text).first().waitFor();
const state = async () => (await fetch(`${daemon.url}/page/state`)).json();
const date = (await state()).being_planned;

/** Such as "van-1: A B, van-2: C", from the plan folder. */
async function routes() {
  const text = await (await fetch(`${daemon.url}/api/days/${date}/routes.csv`)).text();
  const stops = text
    .split("\n")
    .map((row) => row.split(","))
    .filter((cells) => cells[4] === "stop");
  const ordersOf = (vehicle) => stops.filter((cells) => cells[0] === vehicle).map((cells) => cells[5]);
  return [...new Set(stops.map((cells) => cells[0]))].map((name) => `${name}: ${ordersOf(name).join(" ")}`).join(", ");
}

/** Until the plan folder has these routes, and the page shows that revision. */
async function becomes(wanted) {
  await until(wanted, async () => (await routes()).match(wanted));
  await until("the revision on the page", async () => {
    const { days, pending, waiting } = await state();
    const { version, is_up_to_date: isUpToDate } = days.find((day) => day.date === date);
    const tab = await page.locator("#days [aria-current=true]").innerText();
    return isUpToDate && pending.length + waiting.length === 0 && tab.includes(`${version.status} ${version.revision}`);
  });
}

async function dropFile(name, text) {
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [name, text],
  );
  await page.dispatchEvent("body", "drop", { dataTransfer });
}

let steps = 0;
async function step(name, act) {
  try {
    await act();
  } catch (error) {
    console.error(`failed to ${name}; the routes are ${await routes()}`, (await state()).status.problems, complaints);
    throw error;
  } finally {
    if (screenshots) await page.screenshot({ path: `${screenshots}/${String(++steps).padStart(2, "0")} ${name}.png` });
  }
}

await step("see an empty day", () => sees("This day has no orders yet"));

await step("drop files", async () => {
  await dropFile("orders.csv", ORDERS);
  await stop(MARKUP).waitFor();
  await dropFile("ours.csv", "order,vehicle,stop\nA,van-1,1\nB,van-1,2\nC,van-2,1\nD,van-2,2");
  await becomes("^van-1: A B, van-2: C D$");
  await sees("© OpenStreetMap contributors");
  assert.equal(await page.locator("img, h1 b").count(), 0);
});

await step("be told of a file that is rejected", async () => {
  await dropFile("junk.csv", "foo,bar\n1,2");
  await page.locator("#notice.refused", { hasText: "junk.csv" }).waitFor();
});

await step("be offered the candidates of an address", async () => {
  await stop("Eagle").click();
  await press("Place it on the map");
  await page.getByRole("button", { name: /Church Street.*Ashby/ }).click();
});

await step("keep one", async () => {
  await press("Keep this place");
  await becomes(/E/);
});

await step("correct a pin on a street with its name", async () => {
  await page.evaluate(() => {
    const { fillText } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.fillText = function (text, ...at) {
      (window.written ??= new Set()).add(text);
      fillText.call(this, text, ...at);
    };
  });
  await press("Move its pin");
  await page.waitForFunction(() => window.written?.has("Church Street"), null, { polling: 50 });
  const { width, height } = await page.locator("#routes").boundingBox();
  // The pin is in the middle, and a pixel is 1.67 m.
  await page.locator("#routes").click({ position: { x: width / 2, y: height / 2 + 60 } });
  await press("Keep this place");
  const folder = `${daemon.folder}/spool/accepted/customers`;
  const kept = await until("a second pin", () =>
    fs
      .readdirSync(folder)
      .sort()
      .find((name) => name.startsWith("0002")),
  );
  const [customer, lat] = fs.readFileSync(`${folder}/${kept}`, "utf8").split("\n")[1].split(",");
  assert.ok(customer === "C5" && Math.abs(lat - degrees(315, 100)[0]) < 5e-5, lat);
});

await step("cancel an order", async () => {
  await press("Cancel order");
  await press("Cancel the order");
  await becomes("^van-1: A B, van-2: C D$");
  await press("All");
});

await step("see the price of a drag", async () => {
  await holdOver(stop("Dolphin"), stop("Anchor"));
  await page.locator("#tip", { hasText: /van-1 trip 1, stop 2.*✓ cost \+\d/s }).waitFor();
});

await step("see the revision", async () => {
  await page.mouse.up();
  await becomes("^van-1: A D B, van-2: C$");
});

await step("be refused an overload", async () => {
  await holdOver(stop(MARKUP), stop("Bell"));
  await page.locator("#tip", { hasText: "capacity: van-1 would carry 14 of 10" }).waitFor();
  await page.mouse.up();
  await sees("cannot go there");
});

await step("look at what can be undone", async () => {
  await press("Leave it");
  assert.equal((await state()).days.find((day) => day.date === date).files[0].name.split(".")[0], "move to van-1 D");
  await page.keyboard.press("Control+z");
});

await step("undo", async () => {
  await page.keyboard.press("Enter");
  await becomes("^van-1: A B, van-2: C D$");
});

await step("be told that another browser was first", async () => {
  await until("the second browser", async () => (await second.page.locator("[aria-label=van-2] .stop").count()) === 2);
  await holdOver(stop("Anchor"), stop("Bell"));
  await holdOver(stop("Bell", second.page), stop("Dolphin", second.page));
  await second.page.mouse.up();
  await until("its move", async () => (await routes()) === "van-1: A, van-2: C D B");
  await page.mouse.up();
  await page.locator("#notice.refused", { hasText: /van-1 (has changed since you saw it|is on its way)/ }).waitFor();
  await becomes("^van-1: A, van-2: C D B$");
});

await step("find a stop and choose its place by keyboard", async () => {
  await page.keyboard.press("/");
  await page.keyboard.type("bel");
  for (const key of ["Enter", "m", "ArrowUp"]) await page.keyboard.press(key);
  await page.locator(".verdict", { hasText: "van-1 trip 1" }).waitFor();
  await sees("where it is now");
});

await step("move it", async () => {
  for (const key of ["Tab", "Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  await becomes("^van-1: (A B|B A), van-2: C D$");
});

await step("be told of a slip in a telephone order", async () => {
  await press("Add order");
  await page.getByLabel("Customer number").fill("C4");
  await page.getByLabel("Deliver").fill("3");
  await page.getByLabel("Time window").fill("noonish");
  await press("Add the order");
  await page.getByRole("alert").getByText("noonish").waitFor();
});

await step("add it, and take a truck off the road", async () => {
  await page.getByLabel("Time window").fill("");
  await press("Add the order");
  await becomes(/T\d{4}-\d{6}/);
  await page.locator("[aria-label=van-1]").getByText("Take off the road").click();
  await press("Take it off");
  await becomes(/^van-2: .*, van-3: /);
  await page.locator("#problems summary").click();
});

await step("finalize, lock a trip and print again", async () => {
  await press("Finalize");
  await press("Finalize");
  await sees("Paper: sent to the printer");
  await press("Lock van-3 trip 1");
  await page.getByRole("button", { name: "Unlock van-3 trip 1" }).waitFor();
  fs.rmSync(`${daemon.folder}/cards.pdf`);
  await page.locator("#tools").getByText("Print").click();
  await press("Print");
  await until("the cards", () => fs.existsSync(`${daemon.folder}/cards.pdf`));
  const cards = await fetch(daemon.url + (await page.getByRole("link", { name: "Cards" }).getAttribute("href")));
  assert.match(await cards.text(), /^%PDF/);
});

assert.deepEqual([...complaints, ...second.complaints], []);

await step("see that the daemon has stopped", async () => {
  await daemon.stop();
  await sees("drayman does not answer");
});

await browser.close();
console.log("the desk does a dispatcher's day, with no console error and no request to another host");
