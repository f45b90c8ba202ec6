// Chooses the page by the address.
import { useAddress } from "./common/address.js";
import { language, setLanguage, t } from "./common/language.js";
import { useAnswer } from "./common/server.js";
import { LanguageSwitch, TopBar } from "./common/top-bar.js";
import { html, render, useErrorBoundary, useState } from "./common/view.js";
import { FailureNotice, Waiting } from "./common/widgets.js";
import { StudyPage } from "./editor/study-page.js";
import { catalogue } from "./forms/schema.js";
import { ResultsPage } from "./results/results-page.js";
import { HomePage } from "./start/home.js";
import { QuestionsPage } from "./start/questions.js";

function Page() {
  const [page, ...rest] = useAddress();
  const { answer, failure, again } = useAnswer("catalogue", {});
  const [fault, recover] = useErrorBoundary((error) => console.error(error));
  if (fault || !answer) {
    const problem = fault ? { message: t("This page could not be drawn. Your work is kept.") } : failure;
    return html`
      <${TopBar} />
      <main class="page">
        ${
          problem
            ? html`
                <${FailureNotice} failure=${problem} again=${fault ? recover : again} />
              `
            : html`
                <${Waiting} />
              `
        }
      </main>
    `;
  }
  Object.assign(catalogue, answer);
  if (page === "new")
    return html`
      <${QuestionsPage} />
    `;
  if (page === "study")
    return html`
      <${StudyPage} key=${rest[0]} id=${rest[0]} tab=${rest[1]} part=${rest[2]} />
    `;
  if (page === "results")
    return html`
      <${ResultsPage} tab=${rest[0]} part=${rest[1]} />
    `;
  return html`
    <${HomePage} />
  `;
}

function App() {
  const [, setShown] = useState(language);
  function switchTo(code) {
    setLanguage(code);
    setShown(code);
  }
  return html`
    <${LanguageSwitch.Provider} value=${switchTo}><${Page} /><//>
  `;
}

// The token is in a cookie by now, and should be in no bookmark or screenshot.
history.replaceState(null, "", `/${location.hash}`);
// A file that is dropped beside its target must not replace the page.
for (const kind of ["dragover", "drop"]) addEventListener(kind, (event) => event.preventDefault());
render(
  html`
    <${App} />
  `,
  document.body,
);
