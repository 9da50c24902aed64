// Loads the planner, and switches between the tabs.

import init from "./spa_demo.js";
import { byId } from "./dom.js";
import { startVillage } from "./village.js";
import { startWorkbench } from "./workbench.js";

const tabs = [...document.querySelectorAll("[role=tab]")];

/** @param {Element} chosen */
function show(chosen) {
  for (const tab of tabs) {
    tab.ariaSelected = String(tab === chosen);
    tab.tabIndex = tab === chosen ? 0 : -1;
    byId(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
  }
}

try {
  await init();
} catch (error) {
  byId("loading").textContent = `The planner could not be loaded: ${error}`;
  throw error;
}
byId("loading").hidden = true;
tabs.forEach((tab, at) => {
  tab.addEventListener("click", () => show(tab));
  tab.addEventListener("keydown", (event) => {
    if (event.key === "ArrowLeft" || event.key === "ArrowRight") {
      show(tabs[1 - at]);
      tabs[1 - at].focus();
    }
  });
});
show(tabs[0]);
startVillage();
await startWorkbench();
