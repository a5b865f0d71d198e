// The card's markup and style. Its texts are filled in from texts.js.

import { DOTS_STYLE } from "./dots.js";

export const TEMPLATE = `
<style>
  ${DOTS_STYLE}
  :host { display: block; }
  [hidden] { display: none !important; }
  ha-card { height: 100%; box-sizing: border-box; }
  #content { padding: 16px; display: flex; flex-direction: column; gap: 12px; }
  h2 { margin: 0; font-size: 16px; font-weight: 500; overflow-wrap: anywhere; }
  form, #dimming, #buttons { display: flex; align-items: center; gap: 8px; margin: 0; }
  input, button { font: inherit; min-height: 40px; box-sizing: border-box; }
  input { flex: 1; min-width: 0; margin: 0; accent-color: var(--primary-color); }
  #text { padding: 0 12px; border: 1px solid var(--secondary-text-color); border-radius: 8px;
    color: var(--primary-text-color); background: transparent; }
  button { min-width: 64px; padding: 0 12px; border: 1px solid var(--divider-color);
    border-radius: 20px; color: var(--primary-color); background: transparent; font-weight: 500;
    cursor: pointer; white-space: nowrap; }
  #buttons { flex-wrap: wrap; }
  #buttons button { flex: 1 1 auto; min-width: 0; padding: 0 6px; display: flex; gap: 4px;
    align-items: center; justify-content: center; --mdc-icon-size: 20px; }
  ha-icon { display: flex; flex: none; }
  #pin.pinned { background: var(--primary-color); color: var(--text-primary-color);
    border-color: transparent; }
  :disabled, [aria-disabled="true"] { opacity: 0.5; cursor: default; }
  #duty { min-width: 64px; text-align: center; color: var(--secondary-text-color); }
  p { margin: 0; overflow-wrap: anywhere; }
  #notice { color: var(--error-color); }
  #notice.hint, #why { color: var(--secondary-text-color); }
  #content.narrow { padding: 8px; gap: 8px; }
  .narrow #panel { padding: 8px 4px; row-gap: 6px; }
  .narrow :is(form, #dimming) { gap: 4px; flex-wrap: wrap; }
  .narrow #buttons { gap: 4px; flex-wrap: nowrap; }
  .narrow #buttons button { padding: 0; gap: 0; overflow: hidden; }
  .narrow :is(#send, #power) { flex: 1 0 auto; min-width: 44px; padding: 0 8px; }
  .narrow input { flex: 99 1 64px; width: 64px; }
  .narrow #text { padding: 0 8px; }
  .narrow :is(#duty, .label) { display: none; }
</style>
<ha-card><div id="content">
  <h2 id="title"></h2>
  <div id="panel" role="img"></div>
  <div id="buttons">
    <button id="next"><ha-icon icon="mdi:skip-next"></ha-icon><span class="label"></span></button>
    <button id="pin"><ha-icon icon="mdi:pin"></ha-icon><span class="label"></span></button>
    <button id="acknowledge">
      <ha-icon icon="mdi:check"></ha-icon><span class="label"></span><span id="count"></span>
    </button>
  </div>
  <!-- Below the buttons, so that no button moves between two taps. -->
  <p id="why" hidden></p>
  <p id="notice" role="status" hidden></p>
  <form id="form">
    <input id="text" type="text" maxlength="255" autocomplete="off" enterkeyhint="send">
    <button id="send"></button>
  </form>
  <div id="dimming">
    <button id="power" type="button" role="switch"></button>
    <input id="dimmer" type="range" min="0" max="100">
    <span id="duty"></span>
  </div>
</div></ha-card>`;
