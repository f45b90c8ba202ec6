// Numbers and times, as the user's language writes them.
import { language } from "./language.js";

export function locale() {
  return language === "de" ? "de-DE" : "en-GB";
}

/** For reading: whole from 1,000 up, and with four significant digits below. */
export function shown(value, options = {}) {
  if (!Number.isFinite(value)) return "–";
  const digits = Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 };
  const rounded = Math.abs(value) < 1e-9 ? 0 : value;
  return rounded.toLocaleString(locale(), { ...digits, ...options }).replace("-", "−");
}

/** Without the noise that scaling a binary fraction brings. */
export function tidy(value) {
  return Number(value.toPrecision(14));
}

/** For editing: all digits, with thousands set apart by spaces, which no language mistakes for a decimal mark. */
export function typed(value) {
  const [whole, fraction] = String(tidy(value)).split(".");
  const grouped = /^-?\d{5,}$/.test(whole) ? whole.replace(/\B(?=(\d{3})+$)/g, "\u202f") : whole;
  return fraction === undefined ? grouped : `${grouped}${language === "de" ? "," : "."}${fraction}`;
}

/** NaN for what is no number, and for 1,500 in English or 1.500 in German, which could mean two things. */
export function parsed(text) {
  const plain = text.replace(/\s/g, "").replace("−", "-");
  const [decimal, other] = language === "de" ? [",", "."] : [".", ","];
  if (new RegExp(`^[-+]?[1-9]\\d{0,2}[${other}]\\d{3}$`).test(plain)) return Number.NaN;
  const isGrouped = new RegExp(`^[-+]?[1-9]\\d{0,2}([${other}]\\d{3})+([${decimal}]\\d*)?$`).test(plain);
  const number = (isGrouped ? plain.replaceAll(other, "") : plain).replace(",", ".");
  const isNumber = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(number) && Number.isFinite(Number(number));
  return isNumber ? Number(number) : Number.NaN;
}

export function duration(seconds) {
  const whole = Math.round(seconds);
  if (whole < 100) return `${whole} s`;
  if (whole < 6000) return `${Math.round(whole / 60)} min`;
  return `${shown(whole / 3600, { maximumSignificantDigits: 2 })} h`;
}

export function moment(text) {
  const date = new Date(text);
  return Number.isNaN(date.getTime()) ? "" : date.toLocaleString(locale(), { dateStyle: "medium", timeStyle: "short" });
}

export function prettyUnit(unit) {
  return (unit ?? "").replace(/\bm2\b/, "m²").replace(/\bm3\b/, "m³");
}

/** Round values for an axis, about `count` of them. */
export function ticks(low, high, count) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => tidy((first + at) * step));
}
