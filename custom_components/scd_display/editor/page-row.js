// One page, alert or indicator in a list: its dots, its name, why it is hidden, and its controls.

import { create, icon, iconButton, setChildren, setText } from "./dom.js";
import { makeDraggable } from "./drag.js";
import { nameInput } from "./entity-row.js";
import { askFor, openMenu } from "./menu.js";
import { drawIcon, drawStills } from "./pictures.js";

/** @import { MenuItem } from "./menu.js" */
/** @import { Overview } from "./overview.js" */
/** @import { Drawing, Part, Row } from "./types" */

// The bridge runs clocks and timers itself, so their dots change while their payload does not.
const SELF_CHANGING_KEYS = ["page", "clock", "countdown", "countup"];
const FAULTS = [
  "refused",
  "name_in_file",
  "broken",
  "template_error",
  "missing",
  "no_attribute",
  "cannot_show",
];
const FIXED_SOURCES = ["script", "file"];
const CAN_BE_SHOWN = [null, "pinned_out", "off"];

export class PageRow {
  #overview;
  #up;
  #down;
  #switch;
  #more;
  /** @type {(Drawing | undefined)[]} One for each part. */ #drawings = [];
  #drawnFor = "";
  #picture = create("span.picture");
  #title = create("span.title");
  #status = create("span.status");
  #seconds = create("span.seconds");

  /**
   * @param {Overview} overview
   * @param {Row} row
   * @param {boolean} isOrdered Whether its list can be reordered.
   */
  constructor(overview, row, isOrdered) {
    const { host } = overview;
    this.#overview = overview;
    this.row = row;
    const badge = !row.id && create("span.badge", {}, host.say(`source_${row.source}`));
    const words = create("span.words", {}, create("span", {}, this.#title, badge), this.#status);
    const opener = row.id
      ? create("button.open", { onclick: () => this.#edit() })
      : create("div.open");
    opener.append(this.#picture, words);

    this.#up = iconButton("arrow-up", "", () => this.#step(-1, this.#up));
    this.#down = iconButton("arrow-down", "", () => this.#step(1, this.#down));
    this.#switch = create("input", { type: "checkbox", role: "switch" });
    this.#switch.onchange = () =>
      overview.change("enable", { page_id: row.id, enabled: this.#switch.checked });
    /** @type {HTMLButtonElement} */
    this.#more = iconButton("dots-vertical", "", () => openMenu(this.#more, this.#menuItems()));
    this.#more.ariaHasPopup = "menu";

    const isMovable = isOrdered && Boolean(row.id);
    const handle = create("span.handle", {}, isMovable && icon("drag-horizontal-variant"));
    const controls = create(
      "div.controls",
      {},
      this.#seconds,
      isOrdered && create("span.arrows", {}, isMovable && this.#up, isMovable && this.#down),
      create("label.switch", {}, row.id && this.#switch),
      this.#more,
    );
    this.element = create("li", {}, isOrdered && handle, opener, controls);
    if (isMovable) {
      handle.title = host.say("drag");
      makeDraggable(
        handle,
        this.element,
        (index) => overview.move(this.row, index),
        () => overview.render(),
      );
    }
  }

  /** The length of its turns. Each takes its duration, or longer if its content needs that. */
  get seconds() {
    const { parts, reason, seconds } = this.row;
    if (this.row.kind === "indicator") return 0;
    const turns = parts.map((part, index) =>
      part.is_playing || reason ? this.#drawings[index]?.seconds || seconds || 0 : 0,
    );
    return turns.reduce((sum, turn) => sum + turn, 0) || (seconds ?? 0);
  }

  /** @param {Row} row */
  update(row) {
    const { host } = this.#overview;
    this.row = row;
    const title = row.source === "text" ? host.say("display_text") : row.title;
    setText(this.#title, title);
    this.element.classList.toggle("hidden", Boolean(row.reason));
    this.element.classList.toggle("faulty", FAULTS.includes(row.reason ?? ""));
    this.#switch.checked = row.answers?.enabled !== false;
    this.#switch.ariaLabel = host.say("enabled", { title });
    this.#up.ariaLabel = this.#up.title = host.say("move_up", { title });
    this.#down.ariaLabel = this.#down.title = host.say("move_down", { title });
    this.#more.ariaLabel = this.#more.title = host.say("more", { title });
    // Not `disabled`, which would take the focus from a button that has just reached the end.
    this.#up.ariaDisabled = String(this.#stepTarget(-1) === undefined);
    this.#down.ariaDisabled = String(this.#stepTarget(1) === undefined);
    this.#more.classList.toggle("unused", !this.#menuItems().length);
    this.#showStatus();
    this.#draw();
  }

  #showStatus() {
    const { host, display } = this.#overview;
    const { reason, detail, warning, parts, kind } = this.row;
    const acknowledged = parts.filter((part) => part.is_acknowledged);
    const notes = [
      reason && reason !== "acknowledged" && host.say(`reason_${reason}`, { detail }),
      ...parts.map(({ title, is_acknowledged: isAcknowledged, until }) =>
        [title, isAcknowledged && host.sayAcknowledged(until)].filter(Boolean).join(": "),
      ),
      reason === "acknowledged" && !acknowledged.length && host.say("reason_acknowledged"),
      warning,
      kind !== "indicator" &&
        parts.some(({ name }) => name === display.pinned) &&
        host.say("pinned"),
      !reason && this.seconds && this.#drawings.some((one) => one?.scrolls) && host.say("scrolls"),
    ];
    setText(this.#status, notes.filter(Boolean).join(" · "));
    setText(this.#seconds, this.seconds ? host.saySeconds(this.seconds) : "");
  }

  async #draw() {
    const { host, display } = this.#overview;
    const parts = display.problem ? [] : this.row.parts;
    const changesItself = parts.some(({ payload }) =>
      SELF_CHANGING_KEYS.some((key) => key in payload),
    );
    // An indicator takes a character from every page.
    const indicators = display.indicators.map(({ reason }) => reason);
    const drawnFor = JSON.stringify([parts, indicators, changesItself && display.minute]);
    if (drawnFor === this.#drawnFor) return;
    this.#drawnFor = drawnFor;

    const draw = this.row.kind === "indicator" ? drawIcon : drawStills;
    if (!this.#picture.firstChild) this.#picture.append(draw(display, []));
    /** @type {(Drawing | undefined)[]} */
    const drawings = await Promise.all(
      parts.map(({ payload }) =>
        host.call("draw", { display: display.id, payload }).catch(() => undefined),
      ),
    );
    if (drawnFor !== this.#drawnFor) return;
    if (drawings.includes(undefined)) this.#drawnFor = ""; // The next update tries again.
    this.#drawings = drawings;
    const screens = parts.map((part, index) => {
      const screen = draw(display, drawings[index]?.stills ?? []);
      screen.classList.toggle("hidden", parts.length > 1 && !part.is_playing);
      return screen;
    });
    setChildren(this.#picture, screens.length ? screens : [draw(display, [])]);
    this.#showStatus();
    this.#overview.showRound();
  }

  /**
   * Give the index that one step up or down leads to. Scripts and the bridge's file choose their
   * own pages' order and may leave no room between them, so a step passes all such neighbours.
   * @param {1 | -1} direction
   */
  #stepTarget(direction) {
    const { pages } = this.#overview.display;
    let index = pages.findIndex(({ key }) => key === this.row.key) + direction;
    if (!pages[index] || pages[index]?.source === "text") return undefined;
    const isFixed = (/** @type {number} */ at) => FIXED_SOURCES.includes(pages[at]?.source ?? "");
    while (isFixed(index) && isFixed(index + direction)) index += direction;
    return index;
  }

  /**
   * @param {1 | -1} direction
   * @param {HTMLElement} pressed
   */
  #step(direction, pressed) {
    const index = this.#stepTarget(direction);
    if (index === undefined) return;
    this.#overview.move(this.row, index);
    pressed.focus();
  }

  /** @returns {MenuItem[]} */
  #menuItems() {
    const { host, display, displays } = this.#overview;
    const { id, name, kind, source, reason } = this.row;
    const showNow = {
      icon: "play-outline",
      label: host.say("show_now"),
      disabled: display.problem === "offline" || !CAN_BE_SHOWN.includes(reason),
      action: () => this.#overview.change("show", { name }),
    };
    const showItems = kind === "indicator" || source === "text" ? [] : [showNow];
    if (!id) return showItems;
    const copyItems = displays
      .filter((other) => other.id !== display.id)
      .map((other) => ({
        icon: "content-copy",
        label: host.say("copy_to", { display: other.name }),
        action: () => this.#copy(other),
      }));
    return [
      { icon: "pencil-outline", label: host.say("edit"), action: () => this.#edit() },
      ...showItems,
      ...this.row.parts.filter((part) => part.entity_id).flatMap((part) => this.#memberItems(part)),
      ...copyItems,
      {
        icon: "delete-outline",
        label: host.say("delete"),
        destructive: true,
        action: () => this.#overview.delete(this.row),
      },
    ];
  }

  /**
   * @param {Part} part
   * @returns {MenuItem[]}
   */
  #memberItems(part) {
    const { host } = this.#overview;
    const leaveOut = () => this.#overview.leaveOut(part, String(this.row.answers?.what));
    const rename = () => this.#rename(part);
    return [
      { icon: "eye-off-outline", label: host.say("leave_out"), hint: part.title, action: leaveOut },
      { icon: "rename-outline", label: host.say("rename"), hint: part.title, action: rename },
    ];
  }

  /** @param {Part} part */
  async #rename({ entity_id, title, own_name: ownName, payload }) {
    const { host } = this.#overview;
    const question = host.say("own_name_of", { title });
    const input = nameInput({ value: ownName, placeholder: payload.text ?? "" });
    if (await askFor(this.element, question, input, host.say("cancel"), host.say("save"))) {
      host.attempt("rename", { entity_id, name: input.value });
    }
  }

  #edit() {
    const { host, display } = this.#overview;
    host.navigate([display.id, "page", this.row.id ?? ""]);
  }

  /** @param {import("./types").DisplayName} target */
  async #copy(target) {
    const { host } = this.#overview;
    const result = await this.#overview.change("copy", { page_id: this.row.id, to: target.id });
    if (!result) return;
    const [error] = Object.values(result.errors);
    const [warning] = result.notices;
    const copied = host.say("copied", { title: this.row.title, display: target.name });
    host.toast(error ? host.describe(error) : `${copied} ${warning ? host.describe(warning) : ""}`);
  }
}
