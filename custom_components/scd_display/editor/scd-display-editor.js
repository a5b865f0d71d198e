// The page editor's panel: a toolbar, and the view that the address asks for.
//
//   /DISPLAY                the display's lists        /DISPLAY/page/ID     a stored page's form
//   /DISPLAY/add/suggested  the suggested pages        /DISPLAY/add/KIND    a new page's form

import { create, icon, notice, setChildren, setText } from "./dom.js";
import { Host } from "./home-assistant.js";
import { Overview } from "./overview.js";
import { PageForm } from "./page-form.js";
import { STYLE } from "./style.js";
import { Suggestions } from "./suggestions.js";

/** @import { Display, DisplayName, View } from "./types" */

const TAG = "scd-display-editor";
const INTEGRATION_PAGE = "/config/integrations/integration/scd_display";
// Clocks tick and scripts replace their pages without any event, so the lists are polled.
const REFRESH_MS = 2000;

class ScdDisplayEditor extends HTMLElement {
  /** @type {Host | undefined} */ #host;
  /** @type {View | undefined} */ #view;
  /** @type {number | undefined} */ #timer;
  #route = { prefix: "", path: "" };
  #viewPath = "";
  #loaded = false;
  #requests = 0;

  #back = create("a.icon", { href: INTEGRATION_PAGE }, icon("arrow-left"));
  #title = create("h1");
  #tabs = create("nav");
  #main = create("main");

  constructor() {
    super();
    const toolbar = create("div.toolbar", {}, this.#back, this.#title);
    const header = create("header", {}, toolbar, this.#tabs);
    this.attachShadow({ mode: "open" }).append(create("style", {}, STYLE), header, this.#main);
  }

  /** @param {any} hass */
  set hass(hass) {
    this.#host ??= new Host(this, hass);
    const host = this.#host;
    const newLanguage = hass.language !== host.hass.language;
    host.hass = hass;
    if (newLanguage) this.#load();
    else this.#view?.setHass();
  }

  /** @param {{prefix: string, path: string}} route */
  set route(route) {
    this.#route = route;
    this.#refresh();
  }

  connectedCallback() {
    if (!this.#loaded) this.#load();
    this.#timer = setInterval(() => document.hidden || this.#refresh(), REFRESH_MS);
  }

  disconnectedCallback() {
    clearInterval(this.#timer);
  }

  async #load() {
    await this.#host?.load();
    this.#loaded = true;
    this.#viewPath = "";
    await this.#refresh();
  }

  #refresh = async () => {
    const host = this.#host;
    if (!host || !this.#loaded) return;
    host.prefix = this.#route.prefix;
    const request = ++this.#requests;
    const [displayId, ...path] = this.#route.path.split("/").filter(Boolean);
    const entryId = new URLSearchParams(location.search).get("config_entry") ?? undefined;
    const overview = await host
      .call("overview", { display: displayId, entry_id: entryId })
      .catch(() => undefined); // The frontend reports a lost connection itself.
    if (!overview || request !== this.#requests) return;

    this.#back.ariaLabel = host.say("back");
    if (overview.display) {
      this.#showView(host, overview.display, overview.displays, path);
    } else if (this.#view) {
      // The bridge's entry may be reloading. Keep what the user has typed.
    } else if (overview.displays.length) {
      host.navigate([], { replace: true });
    } else {
      setText(this.#title, host.say("title"));
      if (!this.#main.firstChild) this.#main.append(notice("info", host.say("no_displays")));
    }
  };

  /**
   * @param {Host} host
   * @param {Display} display
   * @param {DisplayName[]} displays
   * @param {string[]} path
   */
  #showView(host, display, displays, path) {
    const viewPath = [display.id, ...path].join("/");
    if (!this.#view || viewPath !== this.#viewPath) {
      this.#viewPath = viewPath;
      this.#view = this.#createView(host, display, path);
      setChildren(this.#main, [this.#view.element]);
      this.#main.scrollTop = 0;
    }
    this.#view.update(display, displays);
    this.#main.classList.toggle("no-previews", Boolean(display.problem));

    const isOverview = this.#view instanceof Overview;
    setText(this.#title, this.#view.title);
    this.#back.onclick = (/** @type {MouseEvent} */ event) => {
      if (isOverview) return;
      event.preventDefault();
      host.closeView(display.id);
    };
    this.#showTabs(host, display, isOverview && displays.length > 1 ? displays : []);
  }

  /**
   * @param {Host} host
   * @param {Display} display
   * @param {string[]} path
   * @returns {View}
   */
  #createView(host, display, [action, subject]) {
    if (!subject) return new Overview(host, display, this.#refresh);
    if (action === "page") return new PageForm(host, display, subject);
    if (subject === "suggested")
      return new Suggestions(host, display, () => host.closeView(display.id));
    const answers = subject === "alert" ? { kind: "entity", alert: true } : { kind: subject };
    return new PageForm(host, display, undefined, answers);
  }

  /**
   * @param {Host} host
   * @param {Display} current
   * @param {DisplayName[]} displays
   */
  #showTabs(host, current, displays) {
    const tabs = displays.map(({ id, name }, index) => {
      const tab = this.#tabs.children[index] ?? create("button");
      setText(tab, name);
      tab.ariaCurrent = id === current.id ? "page" : null;
      tab.onclick = () => host.navigate([id], { replace: true });
      return tab;
    });
    const wasEmpty = !this.#tabs.firstChild;
    this.#tabs.ariaLabel = host.say("displays");
    setChildren(this.#tabs, tabs);
    if (wasEmpty)
      tabs.find((tab) => tab.ariaCurrent)?.scrollIntoView({ block: "nearest", inline: "center" });
  }
}

if (!customElements.get(TAG)) customElements.define(TAG, ScdDisplayEditor);
