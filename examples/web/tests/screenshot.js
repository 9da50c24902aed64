// Takes the picture that the README opens with.

import { DESKTOP, launch, spot } from "./browser.js";

const demo = await launch();
try {
  const { page } = await demo.open({ viewport: { ...DESKTOP.viewport, height: 820 } });
  await page.click("#smith");
  await page.locator("#plan li", { hasText: "Draw water at L10" }).waitFor();
  for (const [tile, reason] of [["K5", null], ["M1", "the berries are gone"], ["L5", "a wall is in the way"]]) {
    await page.click("#map", { position: await spot(page, tile) });
    if (reason) await page.locator("#plan .dropped", { hasText: reason }).first().waitFor();
  }
  await page.mouse.move(0, 0);
  await page.waitForTimeout(200);
  await page.screenshot({ path: "../../docs/img/demo.png" });
} finally {
  await demo.close();
}
