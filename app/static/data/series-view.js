// A series drawn over time, with its sum, its peak, its gaps and what the reader has understood.
import { Select } from "../common/inputs.js";
import { capitalised, t } from "../common/language.js";
import { locale, prettyUnit, shown, ticks } from "../common/numbers.js";
import { html, useMemo, useState } from "../common/view.js";
import { Facts, useWidth } from "../common/widgets.js";

const HEIGHT = 210;
const [LEFT, RIGHT, TOP, BOTTOM] = [58, 12, 10, 26];
const DAY = 86400;
const WEEK = 7 * DAY;

function dated(series, seconds, options) {
  try {
    return new Date(1000 * seconds).toLocaleString(locale(), { ...options, timeZone: series.zone });
  } catch {
    // The zone is a fixed offset, such as UTC+1.
    return new Date(1000 * (seconds + series.offset)).toLocaleString(locale(), { ...options, timeZone: "UTC" });
  }
}

/** A step line, or where a pixel holds several values, a band from their least to their largest. */
function outline(values, width, y) {
  if (values.length <= width) {
    const step = width / values.length;
    return values.map((value, at) => `${at ? "V" : `M${LEFT} `}${y(value)}H${LEFT + (at + 1) * step}`).join("");
  }
  const columns = Array.from({ length: Math.floor(width) }, (_, at) =>
    values.slice(Math.floor((at * values.length) / width), Math.ceil(((at + 1) * values.length) / width)),
  );
  const upper = columns.map((part, at) => `${LEFT + at} ${y(Math.max(...part))}`);
  const lower = columns.map((part, at) => `${LEFT + at} ${y(Math.min(...part))}`);
  return `M${[...upper, ...lower.reverse()].join("L")}z`;
}

function timeMarks(series, start, span, width) {
  if (span <= 2 * DAY) {
    const hours = Math.ceil(span / 3600 / 8);
    const moments = Array.from({ length: Math.ceil(span / 3600 / hours) }, (_, at) => start + at * hours * 3600);
    return moments.map((at) => [at, dated(series, at, { hour: "2-digit", minute: "2-digit" })]);
  }
  const days = Array.from({ length: Math.ceil(span / DAY) }, (_, at) => start + at * DAY);
  const isLong = span > 90 * DAY;
  const dayOfMonth = (at) => new Date(1000 * (at + series.offset + DAY / 2)).getUTCDate();
  const marks = isLong ? days.filter((at) => dayOfMonth(at) === 1) : days;
  const every = Math.ceil((marks.length * (isLong ? 44 : 76)) / width);
  const options = isLong
    ? { month: "short", ...(span > 370 * DAY && { year: "2-digit" }) }
    : { weekday: "short", day: "numeric" };
  return marks.filter((_, at) => at % every === 0).map((at) => [at, dated(series, at + DAY / 2, options)]);
}

function Chart({ series, week }) {
  const [element, fullWidth] = useWidth();
  const width = fullWidth - LEFT - RIGHT;
  const drawing = useMemo(() => {
    const perWeek = WEEK / series.seconds;
    const first = week === undefined ? 0 : Math.floor(week * perWeek);
    const values = week === undefined ? series.values : series.values.slice(first, first + Math.ceil(perWeek));
    const [start, span] = [series.start + first * series.seconds, values.length * series.seconds];
    const low = Math.min(series.least, 0);
    const high = series.peak > low ? Math.max(series.peak, 0) : low + 1;
    const y = (value) => Number((TOP + ((high - value) / (high - low)) * (HEIGHT - TOP - BOTTOM)).toFixed(1));
    const x = (seconds) => LEFT + Math.min(Math.max((seconds - start) / span, 0), 1) * width;
    return html`
      ${ticks(low, high, 5).map(
        (value) => html`
          <path class="grid" d="M${LEFT} ${y(value)}h${width}" />
          <text x=${LEFT - 8} y=${y(value) + 4} text-anchor="end">${shown(value)}</text>
        `,
      )}
      ${timeMarks(series, start, span, width).map(
        ([at, label]) => html`
          <path class="grid" d="M${x(at)} ${TOP}V${HEIGHT - 8}" />
          ${
            x(at) < LEFT + width - 24 &&
            html`
              <text x=${x(at) + 4} y=${HEIGHT - 9}>${label}</text>
            `
          }
        `,
      )}
      <path class=${values.length <= width ? "line" : "band"} d=${outline(values, width, y)} />
      ${series.gaps
        .filter(([from, to]) => to > start && from < start + span)
        .slice(0, 500)
        .map(
          ([from, to]) => html`
            <rect
              class="gap"
              x=${x(from)}
              y=${TOP}
              width=${Math.max(x(to) - x(from), 3)}
              height=${HEIGHT - TOP - BOTTOM} />
          `,
        )}
    `;
  }, [series, week, width, locale()]);
  return html`
    <div ref=${element} class="chart">
      <svg width=${fullWidth} height=${HEIGHT} role="img" aria-label=${t("The series over time")}>${drawing}</svg>
    </div>
  `;
}

export function SeriesView({ series }) {
  const [week, setWeek] = useState();
  const unit = prettyUnit(series.unit);
  const count = Math.ceil((series.values.length * series.seconds) / WEEK);
  const weeks = Array.from({ length: Math.min(count, 530) }, (_, at) => [
    at,
    t("Week from {date}", { date: dated(series, series.start + at * WEEK + DAY / 2, { dateStyle: "medium" }) }),
  ]);
  const facts = [
    ...(/^[kM]W$/.test(unit) ? [[t("Sum"), shown(series.sum), `${unit}h`]] : []),
    ...(series.span && !unit ? [[t("Sum of value times hours"), shown(series.sum), ""]] : []),
    [t("Peak"), shown(series.peak), unit],
    [t("Mean"), shown(series.mean), unit],
    [t("Least"), shown(series.least), unit],
    ...(series.span ? [[t("Gaps filled"), shown(series.gaps.length), ""]] : []),
  ];
  const understood = [
    series.source,
    t("Covers {span}", { span: series.span }),
    ...(series.file_unit ? [t("Unit in the file: {unit}", { unit: series.file_unit })] : []),
    ...(series.remarks ?? []).map(capitalised),
  ];
  return html`
    <div class="series-view">
      <div class="row spread">
        <${Facts} facts=${facts} />
        ${
          count > 1 &&
          html`
            <${Select}
              aria-label=${t("Time shown")}
              blank=${t("The whole time")}
              value=${week}
              options=${weeks}
              onValue=${setWeek} />
          `
        }
      </div>
      <${Chart} series=${series} week=${week < count ? week : undefined} />
      ${
        series.span &&
        html`
          <h4>${t("What the reader has understood")}</h4>
          <ul class="understood">
            ${understood.map(
              (text) => html`
                <li>${text}</li>
              `,
            )}
          </ul>
        `
      }
    </div>
  `;
}
