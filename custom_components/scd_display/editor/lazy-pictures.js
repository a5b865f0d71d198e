// The pictures of a long list. The bridge is asked only for those that are in view.

import { setChildren } from "./dom.js";
import { drawBlank, drawStills } from "./pictures.js";

/** @import { Host } from "./home-assistant.js" */
/** @import { Display } from "./types" */

const PAUSE_MS = 120; // A picture that only passes while the list scrolls is not drawn.

export class LazyPictures {
  #host;
  #display;
  /** @type {WeakMap<Element, object>} */ #payloads = new WeakMap();
  /** @type {WeakMap<Element, string>} The payload that each was last drawn for. */
  #drawn = new WeakMap();
  /** @type {Set<Element>} */ #inView = new Set();
  /** @type {number | undefined} */ #timer;
  #observer = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      if (isIntersecting) this.#inView.add(target);
      else this.#inView.delete(target);
    }
    this.#drawSoon();
  });

  /**
   * @param {Host} host
   * @param {Display} display
   */
  constructor(host, display) {
    this.#host = host;
    this.#display = display;
  }

  /** @param {Display} display */
  setDisplay(display) {
    const isBack = this.#display.problem && !display.problem;
    this.#display = display;
    if (isBack) this.#drawSoon();
  }

  /**
   * Draw a payload in an element, now or when it comes into view.
   * @param {Element} picture
   * @param {object} payload
   */
  show(picture, payload) {
    if (!this.#payloads.has(picture)) {
      setChildren(picture, [drawBlank(this.#display)]);
      this.#observer.observe(picture);
    }
    this.#payloads.set(picture, payload);
    if (this.#inView.has(picture)) this.#drawSoon();
  }

  #drawSoon() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      for (const picture of this.#inView) this.#draw(picture);
    }, PAUSE_MS);
  }

  /** @param {Element} picture */
  async #draw(picture) {
    const [display, payload] = [this.#display, this.#payloads.get(picture)];
    const wanted = JSON.stringify(payload);
    if (display.problem || this.#drawn.get(picture) === wanted) return;
    this.#drawn.set(picture, wanted);
    const request = { display: display.id, payload };
    const drawing = await this.#host.call("draw", request).catch(() => undefined);
    if (this.#drawn.get(picture) !== wanted) return;
    if (!drawing) this.#drawn.delete(picture); // The next scroll tries again.
    setChildren(picture, [drawStills(display, drawing?.stills ?? [])]);
  }
}
