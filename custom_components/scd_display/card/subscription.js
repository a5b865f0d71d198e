// A websocket subscription that outlives a lost connection and a restart of Home Assistant.

/** @import { Hass, HassError } from "./types.js" */

const RETRY_MS = 3000;

/** @template {object} Event */
export class Subscription {
  #onEvent;
  #onLost;
  /** @type {Hass | undefined} */ #hass;
  /** @type {object | undefined} */ #message;
  /** @type {{ subscribed?: Promise<() => Promise<void>>, timer?: number } | undefined} */ #current;

  /**
   * @param {(event: Event) => void} onEvent
   * @param {(error?: HassError) => void} [onLost] Called when the server refuses or closes it.
   */
  constructor(onEvent, onLost) {
    this.#onEvent = onEvent;
    this.#onLost = onLost;
  }

  /**
   * Be subscribed with this command, or with none. Call it again for each new `hass`.
   * @param {Hass | undefined} hass
   * @param {object | undefined} message
   */
  follow(hass, message) {
    const wanted = hass?.connected ? message : undefined;
    const isSame = JSON.stringify(wanted) === JSON.stringify(this.#message);
    this.#hass = hass;
    this.#message = wanted;
    if (!isSame) this.renew();
  }

  renew() {
    clearTimeout(this.#current?.timer);
    // After a lost connection there is nothing to end, and the id may have been reused.
    if (this.#hass?.connected) this.#current?.subscribed?.then((end) => end()).catch(() => {});
    this.#current = {};
    const current = this.#current;
    if (!this.#hass || !this.#message) return;

    const retry = (/** @type {HassError | undefined} */ error) => {
      if (this.#current !== current) return;
      current.timer = setTimeout(() => this.renew(), RETRY_MS);
      this.#onLost?.(error);
    };
    // The frontend would subscribe again before the integration is loaded, and then give up.
    current.subscribed = this.#hass.connection.subscribeMessage(
      (/** @type {Event} */ event) => {
        if ("closed" in event) retry(undefined);
        else if (this.#current === current) this.#onEvent(event);
      },
      { ...this.#message }, // a copy, because it is given an id
      { resubscribe: false },
    );
    current.subscribed.catch(retry);
  }
}
