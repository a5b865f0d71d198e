// The page editor's panel: a toolbar, and the view that the address asks for.
//
//   /DISPLAY                the display's lists        /DISPLAY/page/ID     a stored page's form
//   /DISPLAY/add/suggested  the suggested pages        /DISPLAY/add/KIND    a new page's form
//   /DISPLAY/entities       the home's entities, drawn as on that display

import { Subscription } from "../card/subscription.js";
import { create, icon, notice, setChildren, setText } from "./dom.js";
import { EntityTab } from "./entity-tab.js";
import { Host } from "./home-assistant.js";
import { ask } from "./menu.js";
import { Overview } from "./overview.js";
import { PageForm } from "./page-form.js";
import { STYLE } from "./style.js";
import { Suggestions } from "./suggestions.js";

/** @import { Display, DisplayName, Lists, View } from "./types" */

const TAG = "scd-display-editor";
const INTEGRATION_PAGE = "/config/integrations/integration/scd_display";

class ScdDisplayEditor extends HTMLElement {
  /** @type {Host | undefined} */ #host;
  /** @type {View | undefined} */ #view;
  /** @type {Lists | undefined} What the server last said. */ #lists;
  /** @type {string | undefined} The display that the subscription names. */ #displayId;
  /** @type {Subscription<Lists>} */
  #subscription = new Subscription((lists) => {
    this.#lists = lists;
    this.#render();
  });
  #route = { prefix: "", path: "" };
  #entryId = new URLSearchParams(location.search).get("config_entry") ?? undefined;
  #viewPath = "";
  #loaded = false;
  #isAsking = false;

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
    this.#subscribe();
  }

  /** @param {{prefix: string, path: string}} route */
  set route(route) {
    this.#route = route;
    this.#render();
  }

  connectedCallback() {
    if (!this.#loaded) this.#load();
    this.#view?.setHass();
    this.#subscribe();
  }

  disconnectedCallback() {
    this.#view?.setHass();
    this.#subscribe();
  }

  async #load() {
    await this.#host?.load();
    this.#loaded = true;
    this.#viewPath = "";
    this.#render();
  }

  #subscribe() {
    const message = { type: "scd_display/editor/subscribe", display: this.#displayId };
    const isWanted = this.isConnected && this.#loaded;
    const wanted = isWanted ? { ...message, entry_id: this.#entryId } : undefined;
    this.#subscription.follow(this.#host?.hass, wanted);
  }

  /**
   * Every way out of a form changes the address, the browser's own back button too.
   * @param {Host} host
   */
  async #askBeforeLeaving(host) {
    this.#isAsking = true;
    const texts = ["discard_question", "keep_editing", "discard"].map((key) => host.say(key));
    const leaves = await ask(this.#main, texts[0], texts[1], texts[2]);
    this.#isAsking = false;
    if (!leaves) return host.navigate(this.#viewPath.split("/"));
    this.#viewPath = "";
    this.#render();
  }

  #render() {
    const host = this.#host;
    if (!host || !this.#loaded || this.#isAsking) return;
    host.prefix = this.#route.prefix;
    const parts = this.#route.path.split("/").filter(Boolean);
    if (this.#view?.hasUnsavedEdits && this.#viewPath && parts.join("/") !== this.#viewPath) {
      this.#askBeforeLeaving(host);
      return;
    }
    const [displayId, ...path] = parts;
    const isListed = displayId && displayId === this.#lists?.display?.id;
    if (displayId !== this.#displayId && !isListed) {
      this.#displayId = displayId;
      this.#lists = undefined;
    }
    this.#subscribe();
    const lists = this.#lists;
    if (!lists) return;

    this.#back.ariaLabel = host.say("back");
    if (lists.display) {
      this.#showView(host, lists.display, lists.displays, path);
    } else if (this.#view) {
      // The bridge's entry may be reloading. Keep what the user has typed.
    } else if (lists.displays.length) {
      host.navigate([], { replace: true });
    } else {
      setText(this.#title, host.say("title"));
      if (!this.#main.firstChild) this.#main.append(notice("info", host.say("no_displays")));
    }
  }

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
      const old = this.#view;
      this.#view = this.#createView(host, display, path);
      setChildren(this.#main, [this.#view.element]);
      old?.setHass();
      this.#view.setHass();
      this.#main.scrollTop = 0;
    }
    this.#view.update(display, displays);
    this.#main.classList.toggle("no-previews", Boolean(display.problem));

    const isTab = this.#view instanceof Overview || this.#view instanceof EntityTab;
    setText(this.#title, this.#view.title);
    this.#back.onclick = (/** @type {MouseEvent} */ event) => {
      if (isTab) return;
      event.preventDefault();
      host.closeView(display.id);
    };
    const entities = { path: `${display.id}/entities`, name: host.say("entities") };
    const tabs = displays.map(({ id, name }) => ({ path: id, name }));
    this.#showTabs(host, isTab ? [...tabs, entities] : []);
  }

  /**
   * @param {Host} host
   * @param {Display} display
   * @param {string[]} path
   * @returns {View}
   */
  #createView(host, display, [action, subject]) {
    if (action === "entities") return new EntityTab(host, display);
    if (!subject) return new Overview(host, display);
    if (action === "page") return new PageForm(host, display, subject);
    if (subject === "suggested")
      return new Suggestions(host, display, () => host.closeView(display.id));
    const answers = subject === "alert" ? { kind: "entity", alert: true } : { kind: subject };
    return new PageForm(host, display, undefined, answers);
  }

  /**
   * @param {Host} host
   * @param {{path: string, name: string}[]} views
   */
  #showTabs(host, views) {
    const tabs = views.map(({ path, name }, index) => {
      const tab = this.#tabs.children[index] ?? create("button");
      setText(tab, name);
      tab.ariaCurrent = path === this.#viewPath ? "page" : null;
      tab.onclick = () => host.navigate([path], { replace: true });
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
