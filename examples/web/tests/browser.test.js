// Both tabs of the demo in headless Chromium. Any console error or outside request fails a test.

import assert from "node:assert/strict";
import { get } from "node:http";
import test, { after } from "node:test";
import { DESKTOP, PHONE, launch, spot } from "./browser.js";

const demo = await launch();
after(demo.close);

function scenario(name, device, play) {
  test(name, async () => {
    const { page, faults } = await demo.open(device);
    try {
      await play(page, (selector, hasText) => page.locator(selector, { hasText }).first().waitFor());
    } finally {
      await page.close();
      assert.deepEqual(faults, []);
    }
  });
}

const click = async (page, tile) => page.click("#map", { position: await spot(page, tile) });
const tap = async (page, tile) => page.tap("#map", { position: await spot(page, tile) });
const changes = async (page, method) => Number(await page.locator(`#${method}-row td`).nth(1).innerText());

/** The share of the map's pixels that have a colour. */
const painted = (page, colour) =>
  page.locator("#map").evaluate((canvas, colour) => {
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    copy.drawImage(canvas, 0, 0);
    const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
    return new Uint32Array(data.buffer).filter((pixel) => pixel === colour).length / (data.length / 4);
  }, colour);
const ADDED_BLUE = 0xffc9620b;

scenario("a wall mends a plan, which is drawn and listed with its reasons", DESKTOP, async (page, shows) => {
  await page.click("#smith");
  await shows("#plan li", "Draw water at L10");
  assert.equal(await painted(page, ADDED_BLUE), 0);
  await click(page, "L5");
  await shows("#plan .dropped", "a wall is in the way");
  await shows("#plan .added", "to reach the well at L10");
  await shows("#plan .kept", "Cook soup");
  assert.ok((await painted(page, ADDED_BLUE)) > 0);
});

scenario("taken berries send a villager to another bush, or make it wait", DESKTOP, async (page, shows) => {
  await click(page, "A4");
  await shows("#plan .dropped", "the berries are gone");
  await shows("#plan .added", "Pick berries");
  for (const bush of ["F1", "M1", "P6", "F10", "P11"]) await click(page, bush);
  await shows("#chosen", "waiting for berries");
  await click(page, "F1");
  await shows("#plan .added", "Pick berries at F1");
});

scenario("a villager that is dragged goes on from there, and gets fed", DESKTOP, async (page, shows) => {
  const map = await page.locator("#map").boundingBox();
  for (const [tile, act] of [["C9", "down"], ["F8", "up"]]) {
    const { x, y } = await spot(page, tile);
    await page.mouse.move(map.x + x, map.y + y, { steps: 4 });
    await page.mouse[act]();
  }
  await shows("#news", "You moved the potter to F8.");
  await shows("#plan .added", "F8 to");
  await page.click("#pause");
  await page.locator("#chosen", { hasText: "is fed" }).waitFor({ timeout: 180_000 });
});

scenario("the slider and the switch decide how much a plan changes", DESKTOP, async (page, shows) => {
  const outcomes = [];
  for (const [position, isFromScratch] of [["6", false], ["0", false], ["6", true]]) {
    await page.reload();
    await page.click("#smith");
    await shows("#plan li", "Draw water at L10");
    await page.fill("#stability", position);
    await page.setChecked("#scratch", isFromScratch);
    await click(page, "L5");
    await shows("#broken", "1 broken plan");
    await shows("#counts", "added");
    const [, dropped, added] = (await page.locator("#counts").innerText()).match(/\d+/g).map(Number);
    assert.equal(dropped + added, await changes(page, isFromScratch ? "scratch" : "repair"));
    outcomes.push(dropped + added);
  }
  assert.ok(outcomes[0] < outcomes[1] && outcomes[0] < outcomes[2], `${outcomes}`);
});

scenario("the keyboard alone builds, moves and repairs", DESKTOP, async (page, shows) => {
  const press = async (keys) => {
    for (const key of keys.split(" ")) await page.keyboard.press(key);
  };
  await press("Tab Tab ArrowRight ArrowRight ArrowDown ArrowDown ArrowDown ArrowDown");
  await shows("#news", "C5: a path.");
  await press("Enter");
  await shows("#plan .dropped", "a wall is in the way");
  await press("Tab Tab Tab Tab Tab Tab Tab Tab Enter ArrowRight Space");
  await shows("#news", "You moved the baker to D5.");
  await press("Shift+Tab ArrowRight Tab Tab Tab Tab Tab Enter");
  await shows("#repair-counts", "6 kept");
});

scenario("a phone shows both tabs within its width, and takes touches", PHONE, async (page, shows) => {
  const fits = async () => assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.viewport.width);
  await tap(page, "N3");
  await shows("#chosen", "smith");
  await tap(page, "L5");
  await shows("#plan .dropped", "a wall is in the way");
  await page.tap("#move");
  await tap(page, "I5");
  await shows("#news", "There is no room at I5.");
  await page.tap("#move");
  await tap(page, "L8");
  await shows("#news", "You moved the smith to L8.");
  await fits();
  await page.tap("#workbench-tab");
  await page.tap("#run");
  await shows("#repair .added", "(drive mill ford)");
  await fits();
});

scenario("an error is shown at its line", DESKTOP, async (page, shows) => {
  await page.click("#workbench-tab");
  await shows("#verdict", "Paste");
  await page.fill("#problem", (await page.inputValue("#problem")).replace("(road ford farm)", "(road frod farm)"));
  await page.click("#run");
  await shows(".fault", "Line 10 of the problem: unknown object `frod`");
  await page.click("text=Go to line 10");
  const selected = await page.evaluate(() => document.activeElement.value.slice(document.activeElement.selectionStart, document.activeElement.selectionEnd));
  assert.equal(selected.trim(), "(road frod farm)");
  for (const id of ["#problem", "#domain"]) await page.fill(id, "");
  await page.click("#run");
  await shows("#verdict", "The domain has an error.");
});

scenario("pasted markup stays text", DESKTOP, async (page, shows) => {
  const name = "<img/src=x/onerror=alert`1`><b>&amp</b>";
  await page.click("#workbench-tab");
  await shows("#verdict", "Paste");
  await page.fill("#problem", (await page.inputValue("#problem")).replaceAll("ford", name));
  await page.fill("#old-plan", `(drive depot mill)\n(drive mill <i>moon</i>)`);
  await page.click("#run");
  await shows("#repair .added", `(drive mill ${name})`);
  await shows(".fault", "<i>moon</i>");
  assert.equal(await page.locator("#workbench :is(img, b, i)").count(), 0);
});

scenario("a long search leaves the page alive, and stops when asked", DESKTOP, async (page, shows) => {
  await page.click("#workbench-tab");
  await page.selectOption("#sample", "pigeons");
  await page.waitForFunction(() => document.getElementById("problem").value.includes("pigeon"));
  await page.click("#run");
  await shows("#work", "units");
  const work = () => page.locator("#work").innerText();
  const before = await work();
  await page.waitForFunction((before) => document.getElementById("work").textContent !== before, before);
  assert.equal(await page.locator("#verdict").innerText(), "Searching…");
  await page.click("#stop");
  await shows("#verdict", "Stopped.");
  const last = await work();
  await page.waitForTimeout(200);
  assert.equal(await work(), last);
});

test("the server gives nothing outside the site", async () => {
  const { hostname, port } = new URL(demo.address);
  const status = (path) => new Promise((resolve) => get({ hostname, port, path }, (response) => resolve(response.resume().statusCode)));
  assert.deepEqual(await Promise.all(["/style.css", "/../../Cargo.toml", "/missing.js"].map(status)), [200, 404, 404]);
});
