// The dashboard card. Names and texts only ever reach the page as text, never as markup.

import { DotsView } from "./dots.js";
import { Subscription } from "./subscription.js";
import { TEMPLATE } from "./template.js";
import { formatTime, setText, translate } from "./texts.js";

/** @import { CardConfig, EntityState, Hass, HassError, Parts, WatchEvent } from "./types.js" */
/** @typedef {"text" | "next" | "pin"} Control A control whose effect can be out of sight. */

const DOMAIN = "scd_display";
const TAG = "scd-display-card";
export const DOUBLE_TAP_MS = 800;
const OUTCOME_MS = 60000; // for how long the card says what an acknowledgement did
const NARROW_PX = 330; // below this, the buttons' names do not fit in every language
const GRID_ROW_PX = 56; // a row of a sections view
const GRID_GAP_PX = 8;
const SHOWING = "*"; // in a command: whatever is showing; in the state: the text is pinned
const CONNECTION_ERRORS = ["no_reply", "offline"];

/** @param {string} entity */
const newConfig = (entity) => ({ entity, hide_buttons: false });

function defineCard() {
  class ScdDisplayCard extends HTMLElement {
    static getConfigForm() {
      const filter = { integration: DOMAIN, domain: "light" };
      return {
        schema: [
          { name: "entity", required: true, selector: { entity: { filter } } },
          { name: "name", selector: { text: {} } },
          { name: "hide_text", selector: { boolean: {} } },
          { name: "hide_dimmer", selector: { boolean: {} } },
          { name: "hide_buttons", selector: { boolean: {} } },
        ],
        computeLabel: (/** @type {{ name: string }} */ field) => translate(`option_${field.name}`),
      };
    }

    /** @param {Hass} hass */
    static getStubConfig(hass) {
      const light = Object.values(hass.entities).find(
        (entity) => entity.platform === DOMAIN && entity.entity_id.startsWith("light."),
      );
      return newConfig(light?.entity_id ?? "");
    }

    #parts;
    #dots;
    #viewObserver;
    #sizeObserver;
    /** @type {Hass | undefined} */
    #hass;
    /** @type {CardConfig} */
    #config = {};
    /** @type {Subscription<WatchEvent>} */
    #subscription = new Subscription(
      (event) => this.#receive(event),
      (error) => this.#showLost(error),
    );
    /** @type {WatchEvent} The latest of each kind of event. */
    #latest = {};
    /** @type {string | undefined} Why the display cannot be watched. */
    #problem;
    /** @type {{ message: string, endsWithFrame: boolean } | undefined} The last command's error. */
    #failure;
    /** @type {Control | undefined} */
    #lastUsed;
    /** @type {EntityState | undefined} */
    #shownLight;
    #shownText = ""; // if the text box differs from this, the user has edited it
    /** @type {string | undefined} What the last acknowledgement did. */
    #outcome;
    /** @type {number | undefined} */
    #outcomeTimer;
    #justAcknowledged = false;
    #inView = false;
    #minRows = 2;

    constructor() {
      super();
      const root = this.attachShadow({ mode: "open" });
      root.innerHTML = TEMPLATE;
      const withIds = [...root.querySelectorAll("[id]")].map((part) => [part.id, part]);
      this.#parts = /** @type {Parts} */ (Object.fromEntries(withIds));
      this.#dots = new DotsView(this.#parts.panel);
      this.#addListeners();
      this.#viewObserver = new IntersectionObserver((entries) => {
        this.#inView = Boolean(entries.at(-1)?.isIntersecting);
        this.#updateSubscription();
      });
      // Wait for the next frame: a change of height within this one would be reported as a loop.
      this.#sizeObserver = new ResizeObserver(() => requestAnimationFrame(() => this.#resize()));
    }

    /** @param {CardConfig} config */
    setConfig(config) {
      if (config.entity !== this.#config.entity) {
        this.#latest = {};
        this.#problem = this.#failure = this.#lastUsed = this.#outcome = undefined;
        this.#dots.setShape({ modules: [] });
      }
      this.#config = config;
      this.#updateSubscription();
      this.#renderControls();
    }

    /** @param {Hass} hass */
    set hass(hass) {
      const newLanguage = hass.language !== this.#hass?.language;
      this.#hass = hass;
      this.#updateSubscription();
      if (newLanguage) this.#renderFrame();
      this.#renderControls();
    }

    getCardSize() {
      return this.#latest.display?.direction === "vertical" ? 9 : 5;
    }

    getGridOptions() {
      return { columns: 12, min_columns: 6, min_rows: this.#minRows };
    }

    connectedCallback() {
      this.#viewObserver.observe(this);
      this.#sizeObserver.observe(this.#parts.content, { box: "border-box" });
      document.addEventListener("visibilitychange", this.#updateSubscription);
    }

    disconnectedCallback() {
      this.#viewObserver.disconnect();
      this.#sizeObserver.disconnect();
      document.removeEventListener("visibilitychange", this.#updateSubscription);
      this.#inView = false;
      this.#updateSubscription();
    }

    #resize() {
      const { content, panel } = this.#parts;
      if (!this.clientWidth) return;
      content.classList.toggle("narrow", this.clientWidth < NARROW_PX);
      this.#dots.setWidth(panel.clientWidth - 2 * parseFloat(getComputedStyle(panel).paddingLeft));
      const height = content.offsetHeight + 2; // with the card's border
      const rows = Math.ceil((height + GRID_GAP_PX) / (GRID_ROW_PX + GRID_GAP_PX));
      const { rows: option } = this.#config.grid_options ?? {};
      const chosen = typeof option === "number" ? option : Infinity;
      const changesLayout = Math.max(rows, chosen) !== Math.max(this.#minRows, chosen);
      this.#minRows = rows;
      // This makes the view ask for the grid options again. A masonry view would also remove and
      // add the card, which loses the focus, so send it only if the chosen height is too small.
      if (changesLayout) {
        this.dispatchEvent(new Event("card-updated", { bubbles: true, composed: true }));
      }
    }

    // Commands

    #addListeners() {
      const { text, form, dimmer, power, next, pin, acknowledge } = this.#parts;
      text.addEventListener("blur", () => this.#renderControls());
      form.addEventListener("submit", async (event) => {
        event.preventDefault();
        const { value } = text;
        if (await this.#call("text", "set_value", { value }, "text")) this.#shownText = value;
        this.#renderControls();
      });
      dimmer.addEventListener("change", () =>
        this.#call("light", "turn_on", { brightness_pct: Number(dimmer.value) }),
      );
      power.addEventListener("click", () => this.#call("light", "toggle", {}));
      next.addEventListener("click", () =>
        this.#call(DOMAIN, "show_page", { name: "next" }, "next"),
      );
      pin.addEventListener("click", () => {
        if (this.#latest.turns?.pinned) this.#call(DOMAIN, "pin_page", {});
        else this.#call(DOMAIN, "pin_page", { name: SHOWING }, "pin");
      });
      acknowledge.addEventListener("click", () => this.#acknowledge());
    }

    // The next alarm shows within milliseconds, so the second tap of a double tap must not count.
    async #acknowledge() {
      if (this.#justAcknowledged) return;
      this.#justAcknowledged = true;
      const [done] = (await this.#call(DOMAIN, "acknowledge", {}))?.response?.displays ?? [];
      if (done && this.#hass) {
        const time = done.until && formatTime(this.#hass, done.until);
        const key = `effect_${done.effect}${time ? "_until" : ""}`;
        this.#showOutcome(this.#translate(key, { text: done.text, time }));
      }
      setTimeout(() => {
        this.#justAcknowledged = false;
        this.#renderControls();
      }, DOUBLE_TAP_MS);
    }

    /** @param {string | undefined} outcome */
    #showOutcome(outcome) {
      this.#outcome = outcome;
      clearTimeout(this.#outcomeTimer);
      if (outcome) this.#outcomeTimer = setTimeout(() => this.#showOutcome(undefined), OUTCOME_MS);
      this.#renderControls();
    }

    /**
     * Call an action on the display, and return its result unless it failed.
     * @param {"light" | "text" | typeof DOMAIN} domain
     * @param {string} action
     * @param {object} data
     * @param {Control} [control]
     */
    async #call(domain, action, data, control) {
      const entity_id = domain === DOMAIN ? this.#config.entity : this.#latest.display?.[domain];
      this.#failure = this.#lastUsed = undefined;
      this.#outcome = undefined;
      let result;
      try {
        const answers = action === "acknowledge";
        result = await this.#hass?.callService(domain, action, data, { entity_id }, true, answers);
        this.#lastUsed = control;
      } catch (caught) {
        const error = /** @type {HassError | undefined} */ (caught);
        const endsWithFrame = CONNECTION_ERRORS.includes(error?.translation_key ?? "");
        this.#failure = { message: await this.#errorMessage(error, "failed"), endsWithFrame };
        // A new subscription requests a frame, which the bridge sends as soon as it is back.
        if (endsWithFrame) this.#subscription.renew();
      }
      this.#renderControls();
      return result;
    }

    /**
     * Translate an error, whose own message is in English.
     * @param {HassError | undefined} error
     * @param {string} fallbackKey
     */
    async #errorMessage(error, fallbackKey) {
      const { translation_domain: domain, translation_key: key, message } = error ?? {};
      const loading = key ? this.#hass?.loadBackendTranslation("exceptions", domain) : undefined;
      const localize = await loading?.catch(() => undefined);
      const path = `component.${domain}.exceptions.${key}.message`;
      const translated = localize?.(path, error?.translation_placeholders);
      return translated || message || this.#translate(fallbackKey);
    }

    // The subscription

    // Be subscribed exactly while someone can see the card.
    #updateSubscription = () => {
      const { entity } = this.#config;
      const isWanted = entity && this.#inView && !document.hidden;
      const message = isWanted ? { type: `${DOMAIN}/watch`, entity_id: entity } : undefined;
      this.#subscription.follow(this.#hass, message);
    };

    /** @param {HassError | undefined} error */
    async #showLost(error) {
      this.#problem = await this.#errorMessage(error, "unavailable");
      this.#latest.frame = undefined;
      this.#renderFrame();
      this.#renderControls();
    }

    /** @param {WatchEvent} event */
    #receive(event) {
      const { display, frame } = event;
      Object.assign(this.#latest, event);
      if (display) {
        this.#problem = display.available ? undefined : this.#translate("unavailable");
        if (!display.available) this.#latest.frame = this.#failure = undefined;
        this.#dots.setShape(display);
        this.#resize();
      }
      const isBack = frame && this.#failure?.endsWithFrame;
      if (isBack) this.#failure = undefined;
      if (isBack || !frame) this.#renderControls();
      this.#renderFrame();
    }

    // Rendering

    /**
     * @param {string} key
     * @param {Record<string, unknown>} [values]
     */
    #translate(key, values) {
      return translate(key, values, this.#hass?.language);
    }

    #renderFrame() {
      const { panel, duty, why } = this.#parts;
      const { display, frame, turns } = this.#latest;
      if (!display) return;
      this.#dots.draw(frame);
      const format = /** @type {const} */ ({ style: "percent", maximumFractionDigits: 1 });
      const percent = ((frame?.duty ?? 0) / 100).toLocaleString(this.#hass?.language, format);
      setText(duty, frame ? percent : "");
      panel.ariaLabel = this.#textAlternative();
      why.hidden = !(turns?.is_off && frame?.duty && (turns.notification || turns.playing));
      const byPages = turns?.has_alert ? "lit_by_page" : "lit_otherwise";
      setText(why, this.#translate(turns?.notification ? "lit_by_notification" : byPages));
    }

    #textAlternative() {
      const { frame } = this.#latest;
      if (!frame) return this.#translate("is_unavailable");
      if (frame.text) return this.#translate("shows_text", { text: frame.text });
      if (!frame.duty) return this.#translate("is_off");
      return this.#translate(frame.dots.join("").includes("#") ? "shows_drawing" : "is_blank");
    }

    #renderControls() {
      const { title, form, dimming, buttons } = this.#parts;
      const config = this.#config;
      const { display } = this.#latest;
      const light = this.#hass?.states[display?.light ?? ""];
      const available = Boolean(display?.available && !this.#problem);

      setText(title, config.name || light?.attributes.friendly_name || display?.name || "");
      form.hidden = Boolean(config.hide_text);
      dimming.hidden = Boolean(config.hide_dimmer);
      // A card that was set up as a bare display in 0.1.0, which had no buttons, stays bare.
      buttons.hidden = Boolean(config.hide_buttons ?? (config.hide_text && config.hide_dimmer));
      this.#renderNotice(light);
      this.#renderTextBox(this.#hass?.states[display?.text ?? ""], available);
      this.#renderDimmer(light, available);
      this.#renderButtons(available);
    }

    /** @param {EntityState | undefined} light */
    #renderNotice(light) {
      const { notice } = this.#parts;
      const hint = this.#hintKey(light);
      if (!hint) this.#lastUsed = undefined; // so that the hint does not return by itself
      const error = this.#config.entity
        ? (this.#problem ?? this.#failure?.message)
        : this.#translate("choose");
      setText(notice, error ?? this.#outcome ?? (hint ? this.#translate(hint) : ""));
      notice.classList.toggle("hint", !error);
      notice.hidden = !notice.textContent;
    }

    /**
     * Return the reason why the last control that was used had no visible effect, if there is one.
     * @param {EntityState | undefined} light
     */
    #hintKey(light) {
      const { turns } = this.#latest;
      const control = this.#lastUsed;
      if (!control || !turns) return undefined;
      if (turns.notification) return "behind_notification";
      if (control === "text") {
        if (turns.text_status === "outranked") return "behind_urgent_page";
        if (turns.text_status === "pinned_out") return "behind_pin";
        if (turns.text_status === "off") return "display_is_off";
      } else {
        // Next and Pin work among several urgent pages.
        if (turns.playing === 1 && turns.has_outranked) return "behind_urgent_page";
        if (!turns.playing && light?.state === "off") return "display_is_off";
      }
      // A 0.2.0 bridge counts its notifications, but does not say which is showing.
      if (turns.notifications && !turns.has_outranked) return "behind_notification";
      return undefined;
    }

    /**
     * @param {EntityState | undefined} entity
     * @param {boolean} available
     */
    #renderTextBox(entity, available) {
      const { text, send } = this.#parts;
      text.ariaLabel = text.placeholder = this.#translate("text");
      setText(send, this.#translate("show"));
      text.disabled = send.disabled = !(entity && available);
      const isEdited = text.value !== this.#shownText;
      if (!entity || !available || (isEdited && text.value !== entity.state)) return;
      if (text.value !== entity.state) text.value = entity.state;
      this.#shownText = text.value; // read back, because the box removes line breaks
    }

    /**
     * @param {EntityState | undefined} light
     * @param {boolean} available
     */
    #renderDimmer(light, available) {
      const { dimmer, power, duty } = this.#parts;
      const on = light?.state === "on";
      dimmer.ariaLabel = this.#translate("brightness");
      power.ariaLabel = this.#translate("power");
      duty.title = this.#translate("duty");
      setText(power, this.#translate(on ? "on" : "off"));
      power.ariaChecked = String(on);
      dimmer.disabled = power.disabled = !(light && available);
      if (light !== this.#shownLight || !light) {
        this.#shownLight = light;
        const percent = Math.max(1, Math.round((light?.attributes.brightness ?? 0) / 2.55));
        dimmer.value = String(on ? percent : 0);
      }
    }

    /** @param {boolean} available */
    #renderButtons(available) {
      const { next, pin, acknowledge, count } = this.#parts;
      const { has_pages, can_pin, pinned, notifications, playing } = this.#latest.turns ?? {};
      /** @type {(button: HTMLButtonElement, label: string, tip: string, on?: boolean) => void} */
      const render = (button, label, tooltip, enabled) => {
        button.ariaLabel = this.#translate(label);
        setText(button.querySelector(".label"), button.ariaLabel);
        button.title = this.#translate(tooltip, { page: pinned });
        button.disabled = !(available && enabled);
      };
      render(next, "next", "next_hint", has_pages);
      if (!pinned) render(pin, "pin", "pin_hint", has_pages);
      else render(pin, "unpin", pinned === SHOWING ? "pinned_text" : "pinned_page", true);
      pin.classList.toggle("pinned", Boolean(pinned));
      pin.hidden = !can_pin;
      // A bridge that does not count its notifications may be showing one.
      render(acknowledge, "acknowledge", "acknowledge_hint", notifications !== 0 || playing !== 0);
      // Unlike `disabled`, this keeps the focus.
      acknowledge.ariaDisabled = String(this.#justAcknowledged);
      count.hidden = (notifications ?? 0) < 2;
      setText(count, `(${notifications})`);
    }
  }

  if (!customElements.get(TAG)) customElements.define(TAG, ScdDisplayCard);
}

// This script can run before the frontend replaces `customElements` and `HTMLElement`,
// and an element that is defined before then is lost.
(function defineWhenReady() {
  if (customElements.get("home-assistant")) defineCard();
  else setTimeout(defineWhenReady, 50);
})();

window.customCards ??= [];
if (!window.customCards.some((card) => card.type === TAG)) {
  window.customCards.push({
    type: TAG,
    name: "SCD Display",
    get description() {
      return translate("description");
    },
    preview: true,
    getEntitySuggestion: (/** @type {Hass} */ hass, /** @type {string} */ entity) =>
      hass.entities[entity]?.platform === DOMAIN &&
      hass.entities[entity].translation_key !== "push_button"
        ? { config: { type: `custom:${TAG}`, ...newConfig(entity) } }
        : null,
  });
}
