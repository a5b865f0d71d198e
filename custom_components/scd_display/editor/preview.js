// The dots that a page would show, beside its form.

import { button, create, notice, setChildren } from "./dom.js";
import { distinct, drawIcon, drawStills } from "./pictures.js";

/** @import { Host } from "./home-assistant.js" */
/** @import { Display, DraftPreview, StatePreview } from "./types" */

export class Preview {
  #host;
  #useLabel;
  #states;
  #requests = 0;
  #stateRequests = 0;
  #shown = "";
  #stills = create("div.stills");
  #notices = create("div.notices", { role: "status" });
  #stateList = create("ul");

  /**
   * @param {Host} host
   * @param {Display} display
   * @param {(label: string) => void} useLabel Called when the user takes a shorter label.
   */
  constructor(host, display, useLabel) {
    this.#host = host;
    this.display = display;
    this.#useLabel = useLabel;
    const heading = (/** @type {string} */ key) => create("h2", {}, host.say(key));
    this.#states = create(
      "ha-card.states",
      { hidden: true },
      heading("each_state"),
      this.#stateList,
    );
    const main = create("ha-card.preview", {}, heading("preview"), this.#stills);
    this.element = create("aside", {}, main, this.#notices, this.#states);
  }

  /**
   * @param {object} draft The fields of the `preview` command.
   * @param {boolean} isIndicator
   */
  async show(draft, isIndicator) {
    const request = ++this.#requests;
    const { problem } = this.display;
    /** @type {DraftPreview} */
    const preview = problem
      ? { failure: this.#host.say(problem) }
      : await this.#host
          .call("preview", draft)
          .catch((error) => ({ failure: this.#host.explain(error) }));
    const shown = JSON.stringify(preview);
    if (request !== this.#requests || shown === this.#shown) return;
    this.#shown = shown;
    this.#showStills(preview, isIndicator);
    this.#showNotices(preview);
  }

  /** @param {object} draft The fields of the `preview_states` command. */
  async showStates(draft) {
    const request = ++this.#stateRequests;
    /** @type {StatePreview[]} */
    const states = this.display.problem
      ? []
      : await this.#host.call("preview_states", draft).catch(() => []); // `show` gives the cause.
    if (request !== this.#stateRequests) return;
    const items = states.map(({ name, drawing, is_hidden: isHidden }) => {
      const note = isHidden ? "state_hidden" : drawing.scrolls && "scrolls";
      const status = note && create("span.status", {}, this.#host.say(note));
      const picture = create("span.picture", {}, drawStills(this.display, drawing.stills));
      const words = create("span.words", {}, create("span", {}, name), status);
      return create(isHidden ? "li.hidden" : "li", {}, picture, words);
    });
    setChildren(this.#stateList, items);
    this.#states.hidden = !items.length;
  }

  /**
   * @param {DraftPreview} preview
   * @param {boolean} isIndicator
   */
  #showStills({ drawing, failure }, isIndicator) {
    const [host, display] = [this.#host, this.display];
    const stills = distinct(drawing?.stills ?? []);
    /** @type {(picture: HTMLElement, caption: string) => HTMLElement} */
    const figure = (picture, caption) =>
      create("figure", {}, picture, create("figcaption", {}, caption));
    const figures = stills.map((still) =>
      figure(drawStills(display, [still], display.direction), host.saySeconds(still.seconds)),
    );
    const placeholder = figure(drawStills(display, [], display.direction), "");
    const pictures = isIndicator
      ? [drawIcon(display, stills)]
      : figures.length
        ? figures
        : [placeholder];
    const hint = !drawing && !failure && create("p.hint", {}, host.say("fill_in"));
    this.#stills.classList.toggle("vertical", display.direction === "vertical");
    setChildren(this.#stills, [...pictures, hint]);
  }

  /** @param {DraftPreview} preview */
  #showNotices({ failure, drawing, reason, detail, shorter_label: label }) {
    const host = this.#host;
    const offer =
      label && button(host.say("use_label", { label }), () => this.#useLabel(label), "filled");
    const hidden =
      reason && host.say("hidden_now", { reason: host.say(`reason_${reason}`, { detail }) });
    setChildren(this.#notices, [
      failure && notice("warning", failure),
      drawing?.message && notice("warning", drawing.message),
      drawing?.scrolls &&
        notice("warning", host.say("would_scroll"), offer && create("div.offer", {}, offer)),
      hidden && notice("info", hidden),
    ]);
  }
}
