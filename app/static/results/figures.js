// The figures of several designs side by side, each with its difference from another.
import { t } from "../common/language.js";
import { shown } from "../common/numbers.js";
import { classes, html } from "../common/view.js";

/** A difference below this share of the figure is rounding. */
const SAME = 1e-6;

function Difference({ before, after, words }) {
  if (!Number.isFinite(before) || !Number.isFinite(after)) return null;
  const change = after - before;
  if (Math.abs(change) <= SAME * Math.abs(before))
    return html`
      <small>${t("the same")}</small>
    `;
  const isBetter = change > 0 === (words.direction === "max");
  const sign = { signDisplay: "always" };
  const share =
    words.unit !== "%" &&
    before !== 0 &&
    ` (${shown((100 * change) / Math.abs(before), { ...sign, maximumSignificantDigits: 2 })} %)`;
  return html`
    <small class=${isBetter ? "better" : "worse"}>${shown(change * words.factor, sign)}${share}</small>
  `;
}

/** Each column is a heading, its figures, and the figures that it is set against. */
export function Figures({ kpis, columns }) {
  return html`
    <div class="scroll">
      <table class="figures">
        <thead>
          <tr>
            <td />
            ${columns.map(
              ({ heading }) => html`
                <th class="number">${heading}</th>
              `,
            )}
          </tr>
        </thead>
        <tbody>
          ${Object.entries(kpis).map(
            ([name, words]) => html`
              <tr data-kpi=${name}>
                <th>
                  ${words.label}${" "}
                  <small>${words.unit}</small>
                </th>
                ${columns.map(
                  ({ figures, against, busy }) => html`
                    <td class=${classes("number", busy && "stale")}>
                      <b>${shown((figures?.[name] ?? Number.NaN) * words.factor)}</b>
                      ${
                        against &&
                        html`
                          <${Difference} before=${against[name]} after=${figures?.[name]} words=${words} />
                        `
                      }
                    </td>
                  `,
                )}
              </tr>
            `,
          )}
        </tbody>
      </table>
    </div>
  `;
}
