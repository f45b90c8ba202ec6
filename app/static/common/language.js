// Texts are written in English, and translated by german.js.
import { GERMAN } from "./german.js";
import { recall, remember } from "./storage.js";

export let language = (recall("language") ?? navigator.language).startsWith("de") ? "de" : "en";
document.documentElement.lang = language;

export function setLanguage(code) {
  language = code;
  document.documentElement.lang = code;
  remember("language", code);
}

/** A text in the user's language, with values in its {braces}. */
export function t(text, values = {}) {
  const known = language === "de" && Object.hasOwn(GERMAN, text);
  return (known ? GERMAN[text] : text).replace(/\{(\w+)\}/g, (mark, name) => values[name] ?? mark);
}

/** Marks a constant for translation. `t` translates it where it is shown. */
export function later(text) {
  return text;
}

export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
