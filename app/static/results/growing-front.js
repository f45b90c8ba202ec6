// The designs of a run in two of its objectives, while it goes on. The finished front is explored in the report.
import { Select } from "../common/inputs.js";
import { t } from "../common/language.js";
import { shown, ticks } from "../common/numbers.js";
import { useAnswer } from "../common/server.js";
import { html, useState } from "../common/view.js";
import { useWidth } from "../common/widgets.js";
import { isActive } from "./runs.js";

const HEIGHT = 340;
const [LEFT, RIGHT, TOP, BOTTOM] = [84, 24, 12, 48];
/** The view reaches this share of the front's range beyond it, as the worst designs lie very far off. */
const [BEFORE, BEYOND] = [0.08, 0.6];

function scale(front, at, from, to) {
  const { factor, direction, label, unit } = front.axes[at];
  const values = [...front.best, ...front.verified].map((point) => point[at] * factor);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const span = most - least || Math.abs(most) / 10 || 1;
  const [below, above] = direction === "max" ? [BEYOND, BEFORE] : [BEFORE, BEYOND];
  const [low, high] = [least - below * span, most + above * span];
  const place = (value) => from + ((value - low) / (high - low)) * (to - from);
  return {
    title: unit ? `${label} (${unit})` : label,
    marks: ticks(low, high, 6).map((value) => [place(value), shown(value)]),
    holds: (point) => point[at] * factor >= low && point[at] * factor <= high,
    of: (point) => place(point[at] * factor),
  };
}

function Scatter({ front, second, width }) {
  const x = scale(front, 0, LEFT, width - RIGHT);
  const y = scale(front, second, HEIGHT - BOTTOM, TOP);
  const dots = (points, kind, radius) => html`
    <g class=${kind}>
      ${points
        .filter((point) => x.holds(point) && y.holds(point))
        .map(
          (point) => html`
            <circle cx=${x.of(point)} cy=${y.of(point)} r=${radius} />
          `,
        )}
    </g>
  `;
  return html`
    <svg width=${width} height=${HEIGHT} role="img" aria-label=${t("The designs found so far")}>
      ${x.marks.map(
        ([at, label]) => html`
          <path class="grid" d="M${at} ${TOP}V${HEIGHT - BOTTOM}" />
          <text x=${at} y=${HEIGHT - BOTTOM + 16} text-anchor="middle">${label}</text>
        `,
      )}
      ${y.marks.map(
        ([at, label]) => html`
          <path class="grid" d="M${LEFT} ${at}H${width - RIGHT}" />
          <text x=${LEFT - 8} y=${at + 4} text-anchor="end">${label}</text>
        `,
      )}
      <text class="title" x=${(LEFT + width) / 2} y=${HEIGHT - 8} text-anchor="middle">${x.title}</text>
      <text class="title" transform="translate(14 ${(HEIGHT - BOTTOM) / 2}) rotate(-90)" text-anchor="middle">
        ${y.title}
      </text>
      ${dots(front.tried, "tried", 2.5)}${dots(front.best, "best", 3.5)}${dots(front.verified, "verified", 5.5)}
    </svg>
  `;
}

export function GrowingFront({ run }) {
  const [element, width] = useWidth();
  const [second, setSecond] = useState(1);
  const asked = run.evaluations ? { run: run.id } : null;
  const { answer: front } = useAnswer("front", asked, { every: isActive(run) ? 2000 : 0, version: run.state });
  const hasPoints = front && front.best.length + front.verified.length > 0;
  return html`
    <div ref=${element} class="chart front">
      ${
        hasPoints
          ? html`
              <div class="row legend">
                <span class="tried">${t("Tried")}</span>
                <span class="best">${t("Best so far, as estimated")}</span>
                <span class="verified">${t("Verified over the whole year")}</span>
                ${
                  front.axes.length > 2 &&
                  html`
                    <${Select}
                      aria-label=${t("Objective shown")}
                      value=${second}
                      onValue=${setSecond}
                      options=${front.axes.map(({ label }, at) => [at, label]).slice(1)} />
                  `
                }
              </div>
              <${Scatter} front=${front} second=${second} width=${width} />
            `
          : isActive(run) &&
            html`
              <p class="absent">${t("The first designs will appear here.")}</p>
            `
      }
    </div>
  `;
}
