// The side bar: which designs, their colours, weights and filters.
"use strict";

function setUpControls() {
  const colourings = [...data.front.colourings, ...data.kpis];
  const menu = byId("colouring");
  menu.append(...colourings.map((colouring) => element("option", { value: colouring.key }, colouring.label)));
  state.colouring = data.objectives[2] ?? data.front.colourings[0] ?? data.objectives[0];
  menu.selectedIndex = colourings.indexOf(state.colouring);
  menu.addEventListener("change", () => update({ colouring: colourings[menu.selectedIndex] }));
  byId("scope").addEventListener("change", ({ target }) => update({ scope: target.value }));
  byId("whole").addEventListener("change", () => update());

  state.weights = [...data.front.weights];
  byId("weights").append(...data.objectives.map(weightControl));
  byId("kpi-filters").append(...data.kpis.map(filterControl));
  byId("size-filters").append(...data.sizes.map(filterControl));
  byId("clear-selection").addEventListener("click", () => select([]));
  byId("clear-filters").addEventListener("click", () => {
    for (const input of document.querySelectorAll(".filter input")) Object.assign(input, { value: "", ariaInvalid: null });
    update({ filters: new Map() });
  });
  listeners.push(showCounts);
}

function weightControl(measure, k) {
  const slider = element("input", {
    type: "range",
    min: 0,
    max: 100,
    step: 1,
    value: state.weights[k],
    name: `weight.${measure.key}`,
  });
  const share = element("output");
  slider.addEventListener("input", () => update({ weights: state.weights.with(k, slider.valueAsNumber) }));
  listeners.push(() => {
    const total = state.weights.reduce((sum, weight) => sum + weight);
    share.value = `${total ? Math.round((100 * state.weights[k]) / total) : 0} %`;
  });
  return element("label", { className: "weight" }, element("span", {}, measure.label), share, slider);
}

function filterControl(measure) {
  const inputs = ["min", "max"].map((end) =>
    element("input", {
      type: "text",
      autocomplete: "off",
      name: `${end}.${measure.key}`,
      ariaLabel: `${measure.label}, ${end === "min" ? tr("at least") : tr("at most")}`,
    }),
  );
  const apply = () => {
    const [low, high] = inputs.map((input) => typedNumber(input.value));
    for (const input of inputs) input.ariaInvalid = input.value.trim() && isNaN(typedNumber(input.value)) ? "true" : null;
    if (Number.isNaN(low) && Number.isNaN(high)) state.filters.delete(measure);
    else state.filters.set(measure, [Number.isNaN(low) ? -Infinity : low, Number.isNaN(high) ? Infinity : high]);
    update();
  };
  for (const input of inputs) input.addEventListener("input", apply);
  listeners.push(() =>
    extent(measure.shown, state.candidates).forEach((end, k) => (inputs[k].placeholder = valueText(measure, end))),
  );
  return element("div", { className: "filter" }, element("span", {}, titleOf(measure)), inputs[0], tr("to"), inputs[1]);
}

function showCounts() {
  const { passing, candidates, selected, filters } = state;
  const all = candidates.length === 1 ? tr("1 design") : tr("{count} designs", { count: formatted(candidates.length) });
  const counts = { count: formatted(passing.length), total: formatted(candidates.length) };
  byId("count").textContent = filters.size ? tr("{count} of {total} designs pass the filters", counts) : all;
  const hidden = selected.size - selectedRows().length;
  const selection = { count: formatted(selected.size), hidden: formatted(hidden) };
  let words = tr("none selected");
  if (hidden) words = tr("{count} selected, {hidden} of them filtered out", selection);
  else if (selected.size) words = tr("{count} selected", selection);
  byId("selected-count").textContent = words;
  byId("clear-selection").disabled = !selected.size;
  byId("clear-filters").disabled = !filters.size;
  byId("thinned").hidden = chosenRows().length <= 3000;
}
