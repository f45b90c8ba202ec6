// A few questions, from whose answers the server writes an ordinary study.
import { go } from "../common/address.js";
import { Icon, PlantIcon } from "../common/icons.js";
import { Labelled, NumberInput, Select, TextInput, Tick } from "../common/inputs.js";
import { t } from "../common/language.js";
import { prettyUnit } from "../common/numbers.js";
import { valueAt, withValue } from "../common/paths.js";
import { call, useTask } from "../common/server.js";
import { recall, remember } from "../common/storage.js";
import { TopBar } from "../common/top-bar.js";
import { html, useLayoutEffect, useState } from "../common/view.js";
import { Button, FailureNotice } from "../common/widgets.js";
import { regionChoices } from "../forms/choices.js";
import { catalogue } from "../forms/schema.js";
import { typeTitle } from "../forms/words.js";
import { CARRIERS, consequences, OBJECTIVES, obstacle, PRICES, request, usualTime } from "./answers.js";
import { DemandQuestion } from "./demand-question.js";
import { firstAnswers, SITE_KINDS, USUAL_DEMANDS } from "./site-kinds.js";

const POTSDAM = 4;

function Step({ number, title, hint, children }) {
  return html`
    <section class="card step" aria-label=${title}>
      <h2>
        <span class="number">${number}</span>
        ${title}
      </h2>
      ${
        hint &&
        html`
          <p class="help">${hint}</p>
        `
      }${children}
    </section>
  `;
}

function Plants({ names, chosen, sizeLabel, retiring, set }) {
  return html`
    <div class="plant-choices">
      ${names.map((name) => {
        const { colour, sized_in: unit } = catalogue.technologies[name];
        return html`
          <div key=${name} class=${chosen[name] ? "chosen" : undefined}>
            <${Tick} checked=${Boolean(chosen[name])} onValue=${(isOn) => set([name], isOn ? {} : undefined)}>
              <${PlantIcon} type=${name} colour=${colour} />
              ${typeTitle(name)}
            <//>
            ${
              chosen[name] &&
              html`
                <${NumberInput}
                  aria-label="${typeTitle(name)}: ${sizeLabel}"
                  unit=${prettyUnit(unit)}
                  required
                  value=${chosen[name].size}
                  onValue=${(size) => set([name, "size"], size)} />
              `
            }
            ${
              chosen[name] &&
              retiring &&
              html`
                <${NumberInput}
                  aria-label="${typeTitle(name)}: ${t("Retires in")}"
                  hint=${t("Retires in")}
                  value=${chosen[name].retires}
                  onValue=${(year) => set([name, "retires"], year)} />
              `
            }
          </div>
        `;
      })}
    </div>
  `;
}

export function QuestionsPage() {
  const [answers, setAnswers] = useState(() => ({
    region: POTSDAM,
    ...firstAnswers("business"),
    ...recall("answers"),
  }));
  const [readings, setReadings] = useState({});
  const creating = useTask();
  // An ordinary effect waits for the next frame, and a reload before that would lose the last answer.
  useLayoutEffect(() => remember("answers", answers), [answers]);
  const set = (path, value) => setAnswers((last) => withValue(last, path, value));
  const follows = consequences(answers, readings);
  const problem = obstacle(answers, readings, follows);
  const number = (label, path, unit) => html`
    <${Labelled}
      key=${String(path)}
      label=${label}
      control=${(id) => html`
        <${NumberInput}
          id=${id}
          unit=${unit}
          required
          value=${valueAt(answers, path)}
          onValue=${(value) => set(path, value)} />
      `} />
  `;

  function chooseKind(kind) {
    const measured = Object.entries(answers.demands).filter(([, demand]) => demand.series);
    const first = firstAnswers(kind);
    setAnswers({ ...answers, ...first, demands: { ...first.demands, ...Object.fromEntries(measured) } });
  }

  function create() {
    const unreadable = document.querySelector("[data-unreadable]");
    if (unreadable) return unreadable.focus();
    return creating.run(async () => {
      const study = await call("create", { answers: request(answers, follows) });
      remember("answers", null);
      go("study", study);
    });
  }

  return html`
    <${TopBar} />
    <main class="page questions">
      <h1>${t("New study")}</h1>
      <${Step} number="1" title=${t("What kind of site is it?")}>
        <div class="tiles">
          ${Object.entries(SITE_KINDS).map(
            ([kind, { icon, title, text }]) => html`
              <button
                type="button"
                class="tile"
                aria-pressed=${kind === answers.kind}
                onClick=${() => chooseKind(kind)}>
                <${Icon} name=${icon} />
                <b>${t(title)}</b>
                <p>${t(text)}</p>
              </button>
            `,
          )}
        </div>
      <//>
      <${Step} number="2" title=${t("Where is it?")}>
        <div class="two">
          <${Labelled}
            label=${t("Name of the study")}
            control=${(id) => html`
              <${TextInput}
                id=${id}
                maxlength="200"
                hint=${t(SITE_KINDS[answers.kind].title)}
                value=${answers.name}
                onValue=${(name) => set(["name"], name)} />
            `} />
          <${Labelled}
            label=${t("Climate region")}
            help=${t("A German test reference year. For other places, add a weather file later.")}
            control=${(id) => html`
              <${Select}
                id=${id}
                value=${answers.region}
                options=${regionChoices()}
                onValue=${(region) => set(["region"], region)} />
            `} />
        </div>
      <//>
      <${Step} number="3" title=${t("What does it need?")}>
        ${Object.entries(CARRIERS).map(
          ([carrier, title]) => html`
            <div class="demand" role="group" aria-label=${t(title)}>
              <${Tick}
                checked=${Boolean(answers.demands[carrier])}
                onValue=${(isOn) => set(["demands", carrier], isOn ? USUAL_DEMANDS[carrier] : undefined)}>
                <b>${t(title)}</b>
              <//>
              ${
                answers.demands[carrier] &&
                html`
                  <${DemandQuestion}
                    carrier=${carrier}
                    demand=${answers.demands[carrier]}
                    followFile=${carrier === follows.measured[0]}
                    time=${carrier === follows.measured[0] ? usualTime() : follows.time}
                    onDemand=${(demand) => set(["demands", carrier], demand)}
                    onRead=${(reading) => setReadings((last) => ({ ...last, [carrier]: reading }))} />
                `
              }
              ${
                carrier === "heat" &&
                answers.demands.heat &&
                html`
                  <div class="two">
                    ${number(t("Flow temperature"), ["temperatures", 0], "°C")}
                    ${number(t("Return temperature"), ["temperatures", 1], "°C")}
                  </div>
                `
              }
            </div>
          `,
        )}
      <//>
      <${Step}
        number="4"
        title=${t("What stands already?")}
        hint=${t("The results are compared with going on as today.")}>
        <${Plants}
          names=${follows.offered}
          chosen=${follows.standing}
          sizeLabel=${t("Size")}
          retiring=${answers.hasPeriods}
          set=${(path, value) => set(["standing", ...path], value)} />
      <//>
      <${Step}
        number="5"
        title=${t("What may be built?")}
        hint=${t("Give the largest size that fits. Exerfront finds the best size up to it, which may be none.")}>
        <${Plants}
          names=${follows.offered}
          chosen=${follows.candidates}
          sizeLabel=${t("Largest size")}
          set=${(path, value) => set(["candidates", ...path], value)} />
        <${Tick} checked=${answers.hasPeriods} onValue=${(isOn) => set(["hasPeriods"], isOn)}>
          ${t("Plan in periods, and find when to build")}
        <//>
        ${
          answers.hasPeriods &&
          html`
            <div class="three">
              ${answers.periods.map((_, at) => number(t("Period {number} begins", { number: at + 1 }), ["periods", at]))}
            </div>
          `
        }
      <//>
      <${Step}
        number="6"
        title=${t("Prices and aims")}
        hint=${t(
          "These prices are assumptions: enter your own, with all charges and without VAT. Plant is priced by the library.",
        )}>
        <div class="three">
          ${follows.prices.map((name) => number(t(PRICES[name]), ["prices", name], "EUR/kWh"))}
          ${number(t("Interest"), ["interest"], "%")}${number(t("Time considered"), ["years"], t("years"))}
        </div>
        <div class="ticks" role="group" aria-label=${t("Aims")}>
          ${Object.entries(OBJECTIVES).map(
            ([name, label]) => html`
              <${Tick}
                checked=${answers.objectives.includes(name)}
                onValue=${(isOn) =>
                  set(["objectives"], [...answers.objectives.filter((kpi) => kpi !== name), ...(isOn ? [name] : [])])}>
                ${t(label)}
              <//>
            `,
          )}
        </div>
      <//>
      <${FailureNotice} failure=${creating.failure} />
      <div class="finish">
        <p role="status" class=${problem ? "finding warning" : "help"}>
          ${problem ?? t("You can change all of this later.")}
        </p>
        <${Button} kind="primary large" busy=${creating.busy} disabled=${Boolean(problem)} onClick=${create}>
          ${t("Create the study")}
        <//>
      </div>
    </main>
  `;
}
