// What the reader has chosen, and what follows from it.
"use strict";

const state = {
  scope: "front",
  colouring: null,
  /** By measure: the lowest and the highest value let through. */
  filters: new Map(),
  weights: [],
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
  state.passing = state.candidates.filter((row) =>
    limits.every(([{ shown }, [low, high]]) => shown[row] >= low && shown[row] <= high),
  );
  const scores = topsis(state.passing, state.weights);
  const order = scores.map((_, i) => i).sort((a, b) => scores[b] - scores[a] || a - b);
  state.ranking = new Map(order.map((i, place) => [state.passing[i], { score: scores[i], rank: place + 1 }]));
  state.best = order.length ? state.passing[order[0]] : null;
  state.selected = new Set([...state.selected].filter((row) => state.ranking.has(row)));
  for (const listener of listeners) listener();
}

/** The selection, or without one all that passes the filters. */
function chosenRows() {
  return state.selected.size ? state.passing.filter((row) => state.selected.has(row)) : state.passing;
}

function select(rows, origin) {
  update({ selected: new Set(rows) }, origin);
}
