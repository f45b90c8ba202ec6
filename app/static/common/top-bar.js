// The bar on top of every page.
import { link } from "./address.js";
import { language, t } from "./language.js";
import { createContext, html, useContext, useEffect } from "./view.js";

export const LanguageSwitch = createContext(() => {});

function skipToContent() {
  const main = document.querySelector("main");
  main.tabIndex = -1;
  main.focus();
}

/** `tabs` are triples of an address, a label and whether it is the open one. */
export function TopBar({ title, tabs = [], children }) {
  const switchTo = useContext(LanguageSwitch);
  const [other, otherName] = language === "de" ? ["en", "English"] : ["de", "Deutsch"];
  useEffect(() => {
    document.title = title ? `${title} · Exerfront` : "Exerfront";
  }, [title]);
  return html`
    <header class="top-bar">
      <button type="button" class="skip" onClick=${skipToContent}>${t("Skip to the content")}</button>
      <a class="brand" href=${link()} title=${t("All studies")} aria-label=${t("All studies")}>
        <img src="/static/icon.svg" alt="" />
        ${!tabs.length && "Exerfront"}
      </a>
      ${
        title &&
        html`
          <h1 title=${title}>${title}</h1>
        `
      }
      <nav aria-label=${t("Steps")}>
        ${tabs.map(
          ([href, label, isOpen]) => html`
            <a href=${href} aria-current=${isOpen ? "page" : undefined}>${label}</a>
          `,
        )}
      </nav>
      <div class="tools">
        ${children}
        <button type="button" class="button plain" lang=${other} onClick=${() => switchTo(other)}>${otherName}</button>
      </div>
    </header>
  `;
}
