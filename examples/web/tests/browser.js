// Starts the demo's own server and a headless Chromium, which is found on PATH or in $CHROMIUM.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

export const DESKTOP = { viewport: { width: 1200, height: 900 } };
export const PHONE = { viewport: { width: 360, height: 740 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true };

export async function launch() {
  const server = spawn("cargo", ["run", "--locked", "--", "0"], { stdio: ["ignore", "pipe", "inherit"] });
  const failure = once(server, "exit").then(([code]) => Promise.reject(new Error(`the server ended with ${code}`)));
  const address = String(await Promise.race([once(server.stdout, "data"), failure])).trim();
  const places = process.env.PATH.split(delimiter).flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? places.find(existsSync);
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] }).catch((error) => {
    server.kill();
    throw error;
  });

  /** The page starts paused. `faults` gathers console errors, exceptions, dialogs and requests to other hosts. */
  async function open(device) {
    const [page, faults] = [await browser.newPage({ ...device, reducedMotion: "reduce" }), []];
    page.on("console", (message) => ["error", "warning"].includes(message.type()) && faults.push(message.text()));
    page.on("pageerror", (error) => faults.push(String(error)));
    page.on("dialog", (dialog) => faults.push(dialog.message()));
    page.on("request", (request) => request.url().startsWith(address) || faults.push(request.url()));
    await page.goto(address);
    await page.locator("#plan li").first().waitFor();
    return { page, faults };
  }
  return { address, open, close: () => browser.close().finally(() => server.kill()) };
}

/** The middle of a tile such as `C4`, within the map. */
export async function spot(page, name) {
  const { width, height } = await page.locator("#map").boundingBox();
  return { x: ((name.charCodeAt(0) - 64.5) * width) / 16, y: ((Number(name.slice(1)) - 0.5) * height) / 11 };
}
