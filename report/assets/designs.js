// One design in detail. Each is unpacked when it is first opened.
"use strict";

const unpacking = new Map();

/** Shows the design with this key. Without one, the design that is open stays so. */
async function openDesign(key) {
  const articles = [...document.querySelectorAll("article[data-design]")];
  const row = data.front?.ids.findIndex((id) => String(id) === key) ?? -1;
  let open = articles.find((article) => article.dataset.design === key);
  if (!open && row >= 0) open = inBrief(row);
  open ??= document.querySelector("article:not([hidden])") ?? articles[0];
  if (!open) return;
  for (const article of document.querySelectorAll("article")) article.hidden = article !== open;
  const shown = open.dataset.design ?? open.dataset.brief;
  for (const link of document.querySelectorAll(".choices a")) {
    link.ariaCurrent = link.hash === `#designs/${shown}` ? "page" : null;
  }
  const menu = byId("any-design");
  if (menu) menu.value = [...menu.options].some((option) => option.value === shown) ? shown : "";
  if (row >= 0) tellHost(row);
  if (!open.dataset.design) return;
  if (!unpacking.has(open)) unpacking.set(open, unpackDesign(open));
  await unpacking.get(open);
}

async function unpackDesign(article) {
  const { html, figures } = JSON.parse(await unpacked(byId(`design-${article.dataset.design}`)));
  if (html) article.innerHTML = html; // written and escaped with the rest of the page
  setUpFigures(article.querySelectorAll("[data-figure]"), figures);
}

/** For a design whose operation the page does not hold: its results and sizes, and the way to the rest. */
function inBrief(row) {
  const id = data.front.ids[row];
  const facts = (measures) => {
    const entries = measures.map((m) => {
      const value = element("dd", {}, `${cellText(m, row)} `, element("small", {}, whyUndefined(m, row) ? "" : m.unit));
      return element("div", {}, element("dt", {}, m.label), value);
    });
    return element("div", { className: "card" }, element("dl", { className: "facts" }, ...entries));
  };
  const built = data.sizes.filter((m) => m.shown[row] > 0);
  const state = element("small", {}, data.front.verified[row] ? tr("verified") : tr("screened only"));
  const command = element("code", {}, `exerfront report FOLDER --design ${id}`);
  const words = tr("This page does not hold the operation of this design. This command writes its weeks and cash flow:");
  const article = byId("in-brief");
  article.dataset.brief = id;
  article.replaceChildren(
    element("h2", { className: "design-title" }, `${tr("Design {id}", { id })} `, state),
    facts(data.kpis),
    ...(built.length ? [facts(built)] : []),
    element("p", { className: "prose" }, `${words} `, command),
  );
  return article;
}

function setUpDesignMenu() {
  const menu = byId("any-design");
  const { ids, count } = data.front;
  const entry = (id, row) => {
    const results = data.objectives.slice(0, 2).map((m) => `${cellText(m, row)} ${m.unit}`);
    return element("option", { value: id }, `${tr("Design {id}", { id })}: ${results.join(", ")}`);
  };
  menu.append(element("option", { value: "" }, tr("Any design of the front")), ...ids.slice(0, count).map(entry));
  menu.addEventListener("change", () => menu.value && (location.hash = `#designs/${menu.value}`));
  listeners.push(() => state.selected.size === 1 && tellHost([...state.selected][0]));
}

/** The app shows this page in a frame, and acts on the design that the reader is looking at. */
function tellHost(row) {
  if (parent !== window) parent.postMessage({ design: data.front.ids[row] }, "*");
}
