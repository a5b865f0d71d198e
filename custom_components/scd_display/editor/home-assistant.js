// The editor's connection to Home Assistant: its commands, translations, navigation and elements.

import { formatTime, translate } from "../card/texts.js";

const DOMAIN = "scd_display";
const TOAST_MS = 10000; // the longest that 2026.2 allows

export class Host {
  /** Has the translations that `load` fetched, before `hass` is updated with them.
   * @type {(key: string, values?: object) => string} */
  #localize = () => "";

  /**
   * @param {HTMLElement} panel The editor's own element.
   * @param {any} hass
   */
  constructor(panel, hass) {
    this.panel = panel;
    this.hass = hass;
    /** The address of the panel, to which `navigate` adds a path. */
    this.prefix = "";
  }

  /** Load the form elements, and the translations that they and the page dialog use. */
  async load() {
    // The frontend loads its elements on demand, and has no call for that. The automation editor
    // needs all those that we do, so we ask the routers to load its code.
    /** @type {any} */
    const panels = this.panel.closest("partial-panel-resolver");
    await panels?.routerOptions?.routes?.config?.load?.();
    /** @type {any} */
    const settings = document.createElement("ha-panel-config");
    await Promise.all([
      settings.routerOptions?.routes?.automation?.load?.(),
      this.hass.loadFragmentTranslation("config"),
      this.hass.loadBackendTranslation("selector", DOMAIN),
      this.hass.loadBackendTranslation("exceptions", DOMAIN),
    ]);
    this.#localize = await this.hass.loadBackendTranslation("config_subentries", DOMAIN);
  }

  /**
   * Send one of the commands in commands.py.
   * @param {string} command
   * @param {object} fields
   * @returns {Promise<any>}
   */
  call(command, fields) {
    return this.hass.callWS({ type: `${DOMAIN}/editor/${command}`, ...fields });
  }

  /**
   * Send a command, and tell the user if it fails.
   * @param {string} command
   * @param {object} fields
   * @returns {Promise<any>} The result, or undefined after a failure.
   */
  async attempt(command, fields) {
    try {
      return await this.call(command, fields);
    } catch (error) {
      this.toast(this.explain(error));
      return undefined;
    }
  }

  /**
   * @param {string} key A key of texts.js.
   * @param {Record<string, unknown>} [values]
   */
  say(key, values) {
    return translate(key, values, this.hass.language);
  }

  /** @param {number} seconds */
  saySeconds(seconds) {
    const format = { style: "unit", unit: "second", maximumFractionDigits: 1 };
    return seconds.toLocaleString(this.hass.language, /** @type {object} */ (format));
  }

  /** @param {string | null} until When an acknowledgement ends, if it has an end of its own. */
  sayAcknowledged(until) {
    if (!until) return this.say("reason_acknowledged");
    return this.say("acknowledged_until", { time: formatTime(this.hass, until) });
  }

  /**
   * Give a text from the integration's translations, or "" if there is none.
   * @param {string} path
   * @param {object} [values]
   */
  translate(path, values) {
    const key = `component.${DOMAIN}.${path}`;
    return this.hass.localize(key, values) || this.#localize(key, values);
  }

  /**
   * Give a text of the page dialog, so that the editor and the dialog use the same words.
   * @param {string} path
   * @param {object} [values]
   */
  dialogText(path, values) {
    return this.translate(`config_subentries.page.${path}`, values);
  }

  /** @param {import("./types").Problem} problem */
  describe({ key, detail }) {
    return this.dialogText(`error.${key}`, { detail }) || detail || key;
  }

  /**
   * @param {any} error A failed command's error. Its own message is in English.
   * @returns {string}
   */
  explain(error) {
    const path = `exceptions.${error?.translation_key}.message`;
    const translated = this.translate(path, error?.translation_placeholders);
    return translated || error?.message || this.say("failed");
  }

  /** @param {string} message */
  toast(message) {
    const detail = { message, duration: TOAST_MS, dismissable: true };
    const event = new CustomEvent("hass-notification", { detail, bubbles: true, composed: true });
    this.panel.dispatchEvent(event);
  }

  /**
   * Go to a view of the editor.
   * @param {string[]} path
   * @param {{replace?: boolean}} [options]
   */
  navigate(path, { replace = false } = {}) {
    const url = [this.prefix, ...path].join("/");
    if (replace) history.replaceState(history.state, "", url);
    else history.pushState({ openedByEditor: true }, "", url);
    dispatchEvent(new CustomEvent("location-changed", { detail: { replace } }));
  }

  /**
   * Return to a display's lists, so that the browser's back button does not reopen the form.
   * @param {string} displayId
   */
  closeView(displayId) {
    if (history.state?.openedByEditor) history.back();
    else this.navigate([displayId], { replace: true });
  }
}
