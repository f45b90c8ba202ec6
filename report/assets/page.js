// The tabs, and the start.
"use strict";

function showTab() {
  const tabs = [...document.querySelectorAll("[data-tab]")];
  const open = tabs.find((tab) => tab.dataset.tab === addressParts().tab) ?? tabs[0];
  for (const tab of tabs) tab.hidden = tab !== open;
  for (const link of document.querySelectorAll("header nav a")) {
    link.ariaCurrent = link.hash === `#${open.dataset.tab}` ? "page" : null;
  }
}

async function start() {
  await loadData();
  const outsideDesigns = [...document.querySelectorAll("[data-figure]")].filter((box) => !box.closest("article"));
  setUpFigures(outsideDesigns, data.figures);
  if (data.front) {
    setUpControls();
    setUpRanking();
    setUpViews();
    setUpDesignMenu();
    restoreChoices();
  }
  await openDesign(addressParts().design);
  addEventListener("hashchange", async () => {
    rememberChoices();
    await openDesign(addressParts().design);
    refitFigures();
  });
  addEventListener("resize", refitFigures);
  document.body.dataset.ready = "true";
}

addEventListener("hashchange", ({ oldURL }) => {
  showTab();
  // Going from one design to another keeps the place, so that their figures can be compared.
  if (!(oldURL.includes("#designs") && location.hash.startsWith("#designs"))) scrollTo(0, 0);
});
// In a frame that was given its text directly, a link to a place would load the host's address instead.
addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#']");
  if (!link || location.protocol !== "about:") return;
  event.preventDefault();
  location.hash = link.getAttribute("href");
});
document.body.classList.toggle("embedded", parent !== window);
showTab();
addEventListener("DOMContentLoaded", start);
