// The dashboard card. Names and texts only ever reach the page as text, never as markup.

const TAG = "scd-display-card";
const RETRY_MS = 3000;
const PITCH = 6.6; // dots from one character to the next; the characters stand apart
const COLOURS = {
  red: "#ff281e",
  yellow: "#ffc800",
  "super-red": "#ff5528",
  green: "#82f028",
  "high-efficiency-green": "#aaff1e",
};
const LABELS = {
  entity: "Display",
  name: "Title",
  hide_text: "Hide the text box",
  hide_dimmer: "Hide the dimmer",
};

const TEMPLATE = `
<style>
  :host { display: block; }
  [hidden] { display: none !important; }
  ha-card { padding: 16px; height: 100%; box-sizing: border-box; display: flex;
    flex-direction: column; gap: 12px; }
  h2 { margin: 0; font-size: 16px; font-weight: 500; overflow-wrap: anywhere; }
  #panel { background: #0c0c0c; border-radius: 8px; padding: 12px; min-height: 24px;
    display: flex; flex-wrap: wrap; justify-content: center; row-gap: 10px; direction: ltr; }
  /* All modules at one scale. They wrap rather than become too small to read. */
  svg { overflow: visible; fill: none; stroke-width: 0.8; stroke-linecap: round; flex: none;
    width: calc(var(--characters) * clamp(14px, 99.9% / var(--total), 64px)); max-width: 100%; }
  #panel.vertical { flex-flow: column; align-self: center; row-gap: 0; }
  #panel.vertical svg { width: 44px; }
  .unlit { stroke: #242424; }
  .lit { stroke: currentColor; opacity: var(--strength);
    filter: drop-shadow(0 0 0.25px currentColor); }
  form, #dimming { display: flex; align-items: center; gap: 8px; margin: 0; }
  input, button { font: inherit; min-height: 40px; box-sizing: border-box; }
  input { flex: 1; min-width: 0; margin: 0; accent-color: var(--primary-color); }
  #text { padding: 0 12px; border: 1px solid var(--secondary-text-color); border-radius: 8px;
    color: var(--primary-text-color); background: transparent; }
  button { min-width: 64px; border: 1px solid var(--divider-color); border-radius: 20px;
    color: var(--primary-color); background: transparent; font-weight: 500; cursor: pointer; }
  :disabled { opacity: 0.5; cursor: default; }
  #duty { min-width: 64px; text-align: center; color: var(--secondary-text-color); }
  #notice { margin: 0; color: var(--error-color); overflow-wrap: anywhere; }
</style>
<ha-card>
  <h2 id="title"></h2>
  <div id="panel" role="img"></div>
  <p id="notice" role="status" hidden></p>
  <form id="form">
    <input id="text" type="text" maxlength="255" aria-label="Text" placeholder="Text"
      autocomplete="off" enterkeyhint="send">
    <button id="send">Show</button>
  </form>
  <div id="dimming">
    <button id="power" type="button" role="switch" aria-label="Power"></button>
    <input id="dimmer" type="range" min="0" max="100" aria-label="Brightness">
    <span id="duty" title="Duty in effect"></span>
  </div>
</ha-card>`;

function svgElement(name, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return element;
}

// One round dot for each (character, column, row) that `isLit` accepts.
function dotsPath(characters, vertical, isLit) {
  let path = "";
  for (let character = 0; character < characters; character++) {
    const along = character * PITCH + (PITCH - 5) / 2;
    for (let row = 0; row < 5; row++) {
      for (let column = 0; column < 5; column++) {
        if (!isLit(character, column, row)) continue;
        const x = column + 0.5 + (vertical ? 0 : along);
        const y = row + 0.5 + (vertical ? along : 0);
        path += `M${x.toFixed(1)} ${y.toFixed(1)}h0.001`;
      }
    }
  }
  return path;
}

function defineCard() {
  class ScdDisplayCard extends HTMLElement {
    static getConfigForm() {
      const filter = { integration: "scd_display", domain: "light" };
      return {
        schema: [
          { name: "entity", required: true, selector: { entity: { filter } } },
          { name: "name", selector: { text: {} } },
          { name: "hide_text", selector: { boolean: {} } },
          { name: "hide_dimmer", selector: { boolean: {} } },
        ],
        computeLabel: (field) => LABELS[field.name],
      };
    }

    static getStubConfig(hass) {
      const light = Object.values(hass.entities).find(
        (entity) => entity.platform === "scd_display" && entity.entity_id.startsWith("light."),
      );
      return { entity: light?.entity_id ?? "" };
    }

    constructor() {
      super();
      this.attachShadow({ mode: "open" }).innerHTML = TEMPLATE;
      const withIds = [...this.shadowRoot.querySelectorAll("[id]")];
      const parts = (this._parts = Object.fromEntries(withIds.map((part) => [part.id, part])));

      parts.text.addEventListener("input", () => (this._typing = true));
      parts.form.addEventListener("submit", async (event) => {
        event.preventDefault();
        if (await this._call("text", "set_value", { value: parts.text.value })) {
          this._typing = false;
        }
      });
      parts.dimmer.addEventListener("change", () =>
        this._call("light", "turn_on", { brightness_pct: Number(parts.dimmer.value) }),
      );
      parts.power.addEventListener("click", () => this._call("light", "toggle", {}));

      this._observer = new IntersectionObserver((entries) => {
        this._inView = entries.at(-1).isIntersecting;
        this._follow();
      });
    }

    setConfig(config) {
      if (config.entity !== this._config?.entity) {
        this._unsubscribe();
        this._display = this._frame = this._problem = this._failure = undefined;
        this._parts.panel.replaceChildren();
      }
      this._config = config;
      this._follow();
      this._showControls();
    }

    set hass(hass) {
      this._hass = hass;
      this._follow();
      this._showControls();
    }

    getCardSize() {
      return this._display?.direction === "vertical" ? 8 : 4;
    }

    getGridOptions() {
      return { columns: 12, min_columns: 6 };
    }

    connectedCallback() {
      this._observer.observe(this);
      document.addEventListener("visibilitychange", this._follow);
    }

    disconnectedCallback() {
      this._observer.disconnect();
      document.removeEventListener("visibilitychange", this._follow);
      this._inView = false;
      this._follow();
    }

    // Be subscribed exactly while someone can see the card.
    _follow = () => {
      const seen = this._inView && !document.hidden;
      if (!seen || !this._hass?.connected || !this._config?.entity) this._unsubscribe();
      else if (!this._watch) this._subscribe();
    };

    _subscribe() {
      const watch = (this._watch = {});
      const retry = (problem) => {
        if (this._watch !== watch) return;
        this._problem = problem;
        this._frame = undefined;
        this._showFrame();
        this._showControls();
        watch.timer = setTimeout(() => {
          this._unsubscribe();
          this._follow();
        }, RETRY_MS);
      };
      watch.subscribed = this._hass.connection.subscribeMessage(
        (event) => {
          if (event.closed) retry("The display is unavailable.");
          else if (this._watch === watch) this._receive(event);
        },
        { type: "scd_display/watch", entity_id: this._config.entity },
        { resubscribe: false },
      );
      watch.subscribed.catch((error) => retry(error?.message ?? "The display is unavailable."));
    }

    _unsubscribe() {
      const watch = this._watch;
      this._watch = undefined;
      clearTimeout(watch?.timer);
      // After a lost connection there is nothing to end, and its id may have been reused.
      if (this._hass?.connected) watch?.subscribed.then((end) => end()).catch(() => {});
    }

    _receive({ display, frame }) {
      if (display) {
        this._display = display;
        this._problem = display.available ? undefined : "The display is unavailable.";
        if (!display.available) this._frame = undefined;
        this._buildModules();
        this._showControls();
      }
      if (frame) this._frame = frame;
      this._showFrame();
    }

    _buildModules() {
      const vertical = this._display.direction === "vertical";
      const drawn = this._display.modules.map(({ characters, colour }) => {
        const length = characters * PITCH;
        const svg = svgElement("svg", {
          viewBox: vertical ? `0 0 5 ${length}` : `0 0 ${length} 5`,
          "aria-hidden": "true",
        });
        svg.style.setProperty("--characters", characters);
        svg.style.color = COLOURS[colour] ?? COLOURS.red;
        svg.append(
          svgElement("path", { class: "unlit", d: dotsPath(characters, vertical, () => true) }),
          svgElement("path", { class: "lit" }),
        );
        return svg;
      });
      const total = this._display.modules.reduce((sum, { characters }) => sum + characters, 0);
      this._parts.panel.style.setProperty("--total", total);
      this._parts.panel.classList.toggle("vertical", vertical);
      this._parts.panel.replaceChildren(...drawn);
    }

    _showFrame() {
      if (!this._display) return;
      const { panel, duty } = this._parts;
      const frame = this._frame;
      const vertical = this._display.direction === "vertical";
      let first = 0;
      this._display.modules.forEach(({ characters }, index) => {
        const isLit = (character, column, row) =>
          frame?.dots[row][(first + character) * 5 + column] === "#";
        panel.children[index].lastChild.setAttribute("d", dotsPath(characters, vertical, isLit));
        first += characters;
      });
      // The eye sees duty as roughly its square root.
      panel.style.setProperty("--strength", 0.15 + 0.85 * Math.sqrt((frame?.duty ?? 0) / 100));
      duty.textContent = frame ? `${frame.duty}%` : "";
      panel.setAttribute("aria-label", this._textAlternative());
    }

    _textAlternative() {
      const frame = this._frame;
      if (!frame) return "Display unavailable";
      if (frame.text) return `Display shows: ${frame.text}`;
      if (!frame.duty) return "Display off";
      return frame.dots.join("").includes("#") ? "Display shows a drawing" : "Display blank";
    }

    _showControls() {
      const { title, notice, form, text, send, dimming, dimmer, power } = this._parts;
      const config = this._config ?? {};
      const light = this._hass?.states[this._display?.light];
      const value = this._hass?.states[this._display?.text];
      const usable = (state) => state && !this._problem && this._display.available;

      const name = config.name || light?.attributes.friendly_name || this._display?.name || "";
      if (title.textContent !== name) title.textContent = name;
      const problem = config.entity ? (this._problem ?? this._failure ?? "") : "Choose a display.";
      if (notice.textContent !== problem) notice.textContent = problem;
      notice.hidden = !problem;

      form.hidden = Boolean(config.hide_text);
      text.disabled = send.disabled = !usable(value);
      if (value !== this._shownValue && !this._typing && usable(value)) {
        this._shownValue = value;
        text.value = value.state;
      }

      dimming.hidden = Boolean(config.hide_dimmer);
      dimmer.disabled = power.disabled = !usable(light);
      if (light !== this._shownLight || !power.textContent) {
        this._shownLight = light;
        const on = light?.state === "on";
        dimmer.value = on ? Math.max(1, Math.round(light.attributes.brightness / 2.55)) : 0;
        power.textContent = on ? "On" : "Off";
        power.setAttribute("aria-checked", on);
      }
    }

    async _call(domain, action, data) {
      this._failure = undefined;
      try {
        await this._hass.callService(domain, action, data, { entity_id: this._display[domain] });
      } catch (error) {
        this._failure = error?.message ?? "That did not work.";
      }
      this._showControls();
      return !this._failure;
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
    description: "A display's dots, live, with a text box and a dimmer.",
    preview: true,
  });
}
