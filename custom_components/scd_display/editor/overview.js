// A display's live picture, and its lists of pages, alerts and indicators.

import "../card/scd-display-card.js";
import { button, create, notice, setChildren, setText } from "./dom.js";
import { openMenu } from "./menu.js";
import { PageRow } from "./page-row.js";
import { Suggestions } from "./suggestions.js";

/** @import { Host } from "./home-assistant.js" */
/** @import { Display, DisplayName, ListName, Part, Row } from "./types" */

const UNDO_MS = 30000;
/** @type {Record<string, string>} For the menu. A kind of page need not have an icon here. */
const KIND_ICONS = {
  suggested: "lightbulb-on-outline",
  summary: "home-search-outline",
  appliance: "washing-machine",
  clock: "clock-outline",
  template: "code-braces",
};

/** One of the three lists, with its heading and its button. */
class PageList {
  /** @type {Map<string, PageRow>} */ rows = new Map();
  summary = create("p.hint");
  list = create("ol");

  /**
   * @param {Host} host
   * @param {ListName} name
   * @param {HTMLElement} addButton
   */
  constructor(host, name, addButton) {
    this.addButton = addButton;
    setText(this.summary, host.say(`${name}_hint`));
    const heading = create("div", {}, create("h2", {}, host.say(name)), this.summary);
    const top = create("div.card-top", {}, heading, addButton);
    this.element = create(`ha-card.${name}`, {}, top, this.list);
    this.list.ariaLabel = host.say(name);
  }
}

export class Overview {
  #latest;
  #lists;
  #greyHint;
  /** @type {DisplayName[]} */ displays = [];
  /** @type {Suggestions | undefined} */ #suggestions;
  #notices = create("div.notices");
  #undoOffers = create("div.notices.undo", { role: "status" });
  #card = create("scd-display-card");
  #pendingChanges = 0;
  #shownNotices = "";

  /**
   * @param {Host} host
   * @param {Display} display
   */
  constructor(host, display) {
    this.host = host;
    this.display = this.#latest = display;
    this.title = host.say("title");
    const add = (/** @type {string} */ kind) => () => host.navigate([display.id, "add", kind]);
    // The dialog adds several entities at once, so its words for that kind do not fit here.
    const kinds = ["suggested", ...display.kinds].map((kind) => ({
      icon: KIND_ICONS[kind] ?? "shape-outline",
      label: host.dialogText(`step.user.menu_options.${kind}`) || host.say(kind),
      hint:
        host.dialogText(`step.user.menu_option_descriptions.${kind}`) || host.say(`${kind}_hint`),
      action: add(kind),
    }));
    /** @type {HTMLElement} */
    const addPage = button(host.say("add_page"), () => openMenu(addPage, kinds), "accent");
    this.#lists = {
      pages: new PageList(host, "pages", addPage),
      alerts: new PageList(host, "alerts", button(host.say("add_alert"), add("alert"))),
      indicators: new PageList(
        host,
        "indicators",
        button(host.say("add_indicator"), add("indicator")),
      ),
    };
    const cardOptions = { hide_text: true, hide_dimmer: true, hide_buttons: false };
    this.#card.setConfig({ entity: display.light, ...cardOptions });
    this.#greyHint = create("p.hint", {}, host.say("grey_hint"));
    this.element = create("div.overview");
    this.setHass();
  }

  setHass() {
    this.#card.hass = this.host.hass;
  }

  /**
   * @param {Display} display
   * @param {DisplayName[]} displays
   */
  update(display, displays) {
    this.#latest = display;
    this.displays = displays;
    this.render();
  }

  /** Show what the server last said, unless that could undo a change that is under way. */
  render() {
    if (this.#pendingChanges || this.element.querySelector(".dragged")) return;
    const display = this.#latest;
    this.display = display;
    const { pages, alerts, indicators } = this.#lists;
    this.#showRows(pages, display.pages);
    this.#showRows(alerts, display.alerts);
    this.#showRows(indicators, display.indicators);
    this.#showNotices();
    this.showRound();

    const isEmpty = ![...display.pages, ...display.alerts].some((row) => row.id);
    if (!isEmpty) this.#suggestions = undefined;
    else this.#suggestions ??= new Suggestions(this.host, display);
    this.#suggestions?.update(display);
    const rows = [...display.pages, ...display.alerts, ...display.indicators];
    const hasGreyDots = !display.problem && rows.some((row) => row.reason);
    setChildren(this.element, [
      this.#notices,
      this.#card,
      pages.element,
      this.#suggestions?.element,
      alerts.element,
      display.has_indicators && indicators.element,
      hasGreyDots && this.#greyHint,
      this.#undoOffers,
    ]);
  }

  /** Show how long it takes for every page that is showing to have its turn. */
  showRound() {
    const { rows, summary } = this.#lists.pages;
    const playing = [...rows.values(), ...this.#lists.alerts.rows.values()].filter(
      ({ row }) => !row.reason,
    );
    const text = playing.find(({ row }) => row.source === "text");
    // With `between`, the text has a turn before each page.
    const repeats = text && this.display.text_between ? Math.max(0, playing.length - 2) : 0;
    const seconds = playing.reduce((sum, row) => sum + row.seconds, repeats * (text?.seconds ?? 0));
    const round = this.host.say("round", { seconds: this.host.saySeconds(Math.round(seconds)) });
    setText(summary, playing.length ? round : this.host.say("pages_hint"));
  }

  /**
   * Send a command about this display. The server sends the new lists before it answers.
   * @param {string} command
   * @param {object} fields
   */
  async change(command, fields) {
    this.#pendingChanges++;
    const result = await this.host.attempt(command, { display: this.display.id, ...fields });
    this.#pendingChanges--;
    this.render();
    return result;
  }

  /** @param {Row} row */
  async delete({ id, title }) {
    if (!(await this.change("delete", { page_id: id }))) return;
    const restore = () => this.change("restore", { page_id: id });
    this.#offerUndo(this.host.say("deleted", { title }), restore);
  }

  /**
   * Leave a member out of every summary of a type.
   * @param {Part} part
   * @param {string} what
   */
  async leaveOut({ entity_id, title }, what) {
    const tick = (/** @type {unknown} */ counts) =>
      this.host.attempt("tick", { entity_id, what, counts });
    const result = await tick(false);
    if (!result) return;
    this.#offerUndo(this.host.say("was_left_out", { title }), () => tick(result.before || true));
  }

  /**
   * This is not a toast, because a toast would replace an earlier offer.
   * @param {string} message
   * @param {() => unknown} action
   */
  #offerUndo(message, action) {
    const undo = button(this.host.say("undo"), () => {
      offer.remove();
      action();
    });
    /** @type {HTMLElement} */
    const offer = create("ha-card", {}, message, undo);
    this.#undoOffers.append(offer);
    setTimeout(() => offer.remove(), UNDO_MS);
  }

  /**
   * Move a page to another index of the playing order.
   * @param {Row} row
   * @param {number} index
   */
  move(row, index) {
    const pages = this.display.pages.filter(({ key }) => key !== row.key);
    pages.splice(Math.max(index, pages[0]?.source === "text" ? 1 : 0), 0, row);
    this.display = { ...this.display, pages };
    this.#showRows(this.#lists.pages, pages);
    return this.change("reorder", { names: pages.map(({ name }) => name) });
  }

  /**
   * @param {PageList} list
   * @param {Row[]} rows
   */
  #showRows(list, rows) {
    const isOrdered = list === this.#lists.pages;
    list.rows = new Map(
      rows.map((row) => [row.key, list.rows.get(row.key) ?? new PageRow(this, row, isOrdered)]),
    );
    for (const row of rows) list.rows.get(row.key)?.update(row);
    setChildren(
      list.list,
      [...list.rows.values()].map(({ element }) => element),
    );
  }

  #showNotices() {
    const { problem, is_off: isOff, has_notification: hasNotification } = this.display;
    const notes = [isOff && "display_off", hasNotification && "notification_showing"];
    const shown = JSON.stringify([problem, notes]);
    if (shown === this.#shownNotices) return;
    this.#shownNotices = shown;
    setChildren(this.#notices, [
      problem && notice("warning", this.host.say(problem)),
      ...notes.map((key) => key && notice("info", this.host.say(key))),
    ]);
  }
}
