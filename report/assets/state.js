// What the reader has chosen, and what follows from it.
"use strict";

const state = {
  scope: "front",
  colouring: null,
  /** By measure: the lowest and the highest value let through. */
  filters: new Map(),
  weights: [],
  /** A filter hides a selected design, and never drops it from here. */
  selected: new Set(),
  /** The designs in scope, and those of them that pass the filters. */
  candidates: [],
  passing: [],
  /** By row of a passing design: its TOPSIS score and rank. */
  ranking: new Map(),
  best: null,
  /** The view in which the last change was made, if any. */
  origin: null,
};

const listeners = [];

/** Applies a change, works out what follows, and tells the views. */
function update(change = {}, origin = null) {
  Object.assign(state, change, { origin });
  const { ids, count } = data.front;
  state.candidates = Array.from({ length: state.scope === "front" ? count : ids.length }, (_, row) => row);
  const limits = [...state.filters];
  state.passing = state.candidates.filter((row) => limits.every(([measure, ends]) => passes(measure, row, ends)));
  const scores = topsis(state.passing, state.weights);
  const order = scores.map((_, i) => i).sort((a, b) => scores[b] - scores[a] || a - b);
  state.ranking = new Map(order.map((i, place) => [state.passing[i], { score: scores[i], rank: place + 1 }]));
  state.best = order.length ? state.passing[order[0]] : null;
  for (const listener of listeners) listener();
}

/** A design passes by its exact value or by the one that is displayed, which a reader may well have copied. */
function passes(measure, row, [low, high]) {
  const value = measure.shown[row];
  if (value >= low && value <= high) return true;
  const isNear = Math.min(Math.abs(value - low), Math.abs(value - high)) <= 0.5;
  return isNear && asDisplayed(measure, value) >= low && asDisplayed(measure, value) <= high;
}

function selectedRows() {
  return state.passing.filter((row) => state.selected.has(row));
}

/** The selection as far as it passes the filters, or without one all that passes them. */
function chosenRows() {
  const selected = selectedRows();
  return selected.length ? selected : state.passing;
}

function select(rows, origin) {
  update({ selected: new Set(rows) }, origin);
}
