// A real daemon on loopback, and headless Chromium to look at its desk.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

/** A zone in which it is about noon, so that the cutoff is far off whenever this runs. */
const HOURS_PAST_NOON = new Date().getUTCHours() - 12;
const TZ = `Etc/GMT${HOURS_PAST_NOON < 0 ? "" : "+"}${HOURS_PAST_NOON}`;
const SCHEDULE = `[schedule]
cutoff = "20:00"
deadline = "21:00"
rollover = "22:00"
working_days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]`;

/** Returns its first result that is true. @template T @param {string} what @param {() => T | Promise<T>} probe */
export async function until(what, probe) {
  for (let tries = 0; tries < 1200; tries++) {
    const result = await probe();
    if (result) return result;
    await sleep(50);
  }
  throw new Error(`gave up waiting for ${what}`);
}

/**
 * @param {string} binary
 * @param {string} config Without a schedule, a spool or a desk.
 * @param {Record<string, string | Buffer>} files To lie beside it.
 */
export async function startDaemon(binary, config, files) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "drayman-"));
  const port = await freePort();
  const own = `${SCHEDULE}\n[spool]\ndir = "spool"\nsettle_seconds = 0.2\n[desk]\nlisten = "127.0.0.1:${port}"`;
  for (const [name, contents] of Object.entries({ ...files, "depot.toml": `${config}\n${own}` })) {
    fs.writeFileSync(path.join(folder, name), contents);
  }
  const options = { cwd: folder, env: { ...process.env, TZ, RUST_LOG: "warn", XDG_CACHE_HOME: folder } };
  const child = spawn(path.resolve(binary), ["run", "--config", "depot.toml"], { ...options, stdio: "inherit" });
  const [url, ended] = [`http://127.0.0.1:${port}`, once(child, "exit")];
  process.on("exit", () => {
    child.kill("SIGKILL");
    fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  });
  await until("the desk", () => fetch(url).catch(() => null));
  const stop = () => {
    child.kill();
    return ended;
  };
  return { url, folder, pid: child.pid, stop };
}

export function startBrowser() {
  const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
  return chromium.launch({ executablePath });
}

/**
 * With all that the page should never do: log an error, throw, or ask another host.
 * @param {import("playwright-core").Browser} browser @param {string} url
 */
export async function openDesk(browser, url, viewport = { width: 1280, height: 720 }) {
  const page = await browser.newPage({ viewport });
  /** @type {string[]} */
  const complaints = [];
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(String(error.stack)));
  page.on("request", (request) => request.url().startsWith(`${url}/`) || complaints.push(request.url()));
  await page.goto(url);
  return { page, complaints };
}

/**
 * Holds `from` over the lower half of `to`, without letting go.
 * @param {import("playwright-core").Locator} from @param {import("playwright-core").Locator} to
 */
export async function holdOver(from, to) {
  const { mouse } = from.page();
  await from.hover();
  await mouse.down();
  await to.scrollIntoViewIfNeeded();
  const box = await to.boundingBox();
  if (!box) throw new Error("the target is not shown");
  await mouse.move(box.x + box.width / 2, box.y + 0.75 * box.height, { steps: 3 });
}

async function freePort() {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = /** @type {net.AddressInfo} */ (server.address());
  await once(server.close(), "close");
  return port;
}
