// A series in a file: its rows, the reader's questions as choices to click, and what comes out.
import { Select } from "../common/inputs.js";
import { capitalised, later, t } from "../common/language.js";
import { own } from "../common/paths.js";
import { useAnswer } from "../common/server.js";
import { html, useEffect } from "../common/view.js";
import { Button, FailureNotice, Notice, Waiting } from "../common/widgets.js";
import { choiceLabel, wordsFor } from "../forms/words.js";
import { SeriesView } from "./series-view.js";

const QUESTIONS = {
  sheet: later("Which sheet holds the data?"),
  column: later("Which column holds the values?"),
  stamp: later("Does a time stamp mark the start or the end of its interval?"),
  zone: later("In which time zone are the stamps?"),
  unit: later("In which unit are the values?"),
  fill: later("How should the gaps be filled?"),
  year: later("The file covers another year than the study. Lay it on the study's year?"),
  decimal: later("Which is the decimal mark?"),
  date_order: later("In which order are day and month?"),
  readings: later("Are these the readings of a meter that counts up?"),
  where: later("Which rows belong to this series?"),
  step: later("How long does each row last?"),
};
const TABLE_KEYS = ["file", "decimal", "separator", "encoding", "header_row", "skip_rows", "keep_rows"];
const NAMING_KEYS = ["sheet", "column", "unit", "zone"];
const MOST_BUTTONS = 8;

function valueText(key, value) {
  if (typeof value === "boolean") return value ? t("yes") : t("no");
  if (Array.isArray(value)) return value.join(", ");
  if (typeof value === "object")
    return Object.entries(value)
      .map((pair) => pair.join(" = "))
      .join(", ");
  return NAMING_KEYS.includes(key) ? String(value) : choiceLabel(value);
}

function choiceText(question, keys) {
  const parts = Object.entries(keys).map(([key, value]) => {
    const { label } = wordsFor(key, "FileSeries");
    if (value === null) return t("Without: {name}", { name: label });
    return key === question.key && own(QUESTIONS, key) ? valueText(key, value) : `${label}: ${valueText(key, value)}`;
  });
  return parts.join(", ");
}

function Question({ finding: { question, message, level }, onKeys }) {
  const choices = question.choices.map((keys) => [keys, choiceText(question, keys)]);
  const heading = own(QUESTIONS, question.key);
  return html`
    <div class="question ${level}" role="group" aria-label=${heading && t(heading)}>
      <b>${heading ? t(heading) : t("The reader has a question")}</b>
      <p class="help">${capitalised(message)}</p>
      <div class="row">
        ${choices.slice(0, MOST_BUTTONS).map(
          ([keys, text]) => html`
            <${Button} onClick=${() => onKeys(keys)}>${text}<//>
          `,
        )}
        ${
          choices.length > MOST_BUTTONS &&
          html`
            <${Select}
              aria-label=${t("Others …")}
              blank=${t("Others …")}
              options=${choices.slice(MOST_BUTTONS)}
              onValue=${(keys) => keys && onKeys(keys)} />
          `
        }
      </div>
    </div>
  `;
}

function Rows({ sheets, entry, onKeys }) {
  const named = sheets.find(({ sheet }, at) => [sheet, String(at + 1)].includes(String(entry.sheet)));
  const fullest = sheets.reduce((leader, each) => (each.rows.length > leader.rows.length ? each : leader));
  const table = named ?? sheets.find(({ header }) => header.includes(entry.column)) ?? fullest;
  const width = Math.max(table.header.length, ...table.rows.map((row) => row.length));
  const columns = Array.from({ length: width }, (_, at) => {
    const name = table.header[at];
    const isUnique = name && table.header.indexOf(name) === table.header.lastIndexOf(name);
    const isChosen = [name, String(at + 1)].includes(String(entry.column));
    return { key: isUnique ? name : at + 1, title: name || t("Column {number}", { number: at + 1 }), isChosen };
  });
  const choose = (column) => onKeys({ column, ...(sheets.length > 1 && { sheet: table.sheet }) });
  return html`
    ${
      sheets.length > 1 &&
      html`
        <div class="segments" role="group" aria-label=${t("Sheet")}>
          ${sheets.map(
            (each) => html`
              <button
                type="button"
                aria-pressed=${each === table}
                onClick=${() => onKeys({ sheet: each.sheet, column: null })}>
                ${each.sheet}
              </button>
            `,
          )}
        </div>
      `
    }
    <div class="scroll rows" tabindex="0" role="region" aria-label=${t("The file's first rows")}>
      <table>
        <thead>
          <tr>
            <td />
            ${columns.map(
              ({ key, title, isChosen }) => html`
                <th>
                  <button
                    type="button"
                    aria-pressed=${isChosen}
                    title=${t("Take this column")}
                    onClick=${() => choose(key)}>
                    ${title}
                  </button>
                </th>
              `,
            )}
          </tr>
        </thead>
        <tbody>
          ${table.rows.map(
            (row, at) => html`
              <tr>
                <th>${table.lines[at]}</th>
                ${columns.map(
                  ({ isChosen }, column) => html`
                    <td class=${isChosen ? "chosen" : undefined}>${row[column]}</td>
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

/**
 * `frame` holds the study's time and units. `onKeys` gets the keys to set in the entry, with null for those to remove.
 * `onRead` gets each reading, and null while there is none.
 */
export function FileReading({ study = null, entry, frame, followFile = false, onKeys, onRead }) {
  const tableKeys = Object.fromEntries(Object.entries(entry).filter(([key]) => TABLE_KEYS.includes(key)));
  const preview = useAnswer("preview", { study, entry: tableKeys });
  const reading = useAnswer("inspect", { study, entry, frame, follow_file: followFile });
  const { findings = [], series } = reading.answer ?? {};
  useEffect(() => {
    onRead?.(reading.busy || reading.failure ? null : reading.answer);
  }, [reading.answer, reading.busy]);
  return html`
    <div class="file-reading" aria-busy=${reading.busy}>
      <${FailureNotice} failure=${reading.failure ?? preview.failure} again=${reading.again} />
      ${
        preview.answer?.sheets.length > 0 &&
        html`
          <${Rows} sheets=${preview.answer.sheets} entry=${entry} onKeys=${onKeys} />
        `
      }
      ${
        reading.busy &&
        html`
          <${Waiting}>${t("Reading the file …")}<//>
        `
      }
      ${
        !reading.busy &&
        findings.map((finding) =>
          finding.question
            ? html`
                <${Question} finding=${finding} onKeys=${onKeys} />
              `
            : html`
                <${Notice} level=${finding.level}>${capitalised(finding.message)}<//>
              `,
        )
      }
      ${
        series &&
        html`
          <${SeriesView} series=${series} />
        `
      }
    </div>
  `;
}
