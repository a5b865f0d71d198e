// The editor's style. Every colour but those of the dots comes from the theme.

import { DOTS_STYLE } from "../card/dots.js";

export const STYLE = `${DOTS_STYLE}
:host { display: flex; flex-direction: column; container-type: inline-size;
  height: calc(100dvh - var(--safe-area-inset-top, 0px) - var(--safe-area-inset-bottom, 0px));
  color: var(--primary-text-color); background: var(--primary-background-color);
  font-size: 14px; line-height: 1.4;
  --border: 1px solid var(--divider-color);
  --hover: color-mix(in srgb, var(--primary-text-color) 7%, transparent); }
* { box-sizing: border-box; }
[hidden], :is(.notices, .fields, .status, ol, nav):empty { display: none !important; }
h1, h2, p, ol, ul, figure { margin: 0; padding: 0; list-style: none; }
h2 { font-size: 16px; font-weight: 500; }
button, input, select { font: inherit; color: inherit; }
button { border: 0; padding: 0; background: none; text-align: start; cursor: pointer; }
button:disabled, button[aria-disabled="true"] { opacity: 0.35; cursor: default; }
:focus-visible { outline: 2px solid var(--primary-color); outline-offset: -2px; }
ha-icon { display: flex; flex: none; }
.hint, .status, .seconds, figcaption, small { color: var(--secondary-text-color); }
.status, small { font-size: 13px; }
.notices { display: grid; gap: 8px; }
.icon { display: flex; flex: none; align-items: center; justify-content: center; width: 40px;
  height: 44px; border-radius: 22px; color: var(--secondary-text-color); }
@media (hover: hover) {
  :is(.icon, .menu button, .icon-grid button, nav button):hover { background: var(--hover); }
  button.open:hover .title { color: var(--primary-color); }
}

/* The toolbar and the displays' tabs */
header { background: var(--app-header-background-color); color: var(--app-header-text-color);
  border-bottom: var(--app-header-border-bottom, var(--border)); }
.toolbar { display: flex; align-items: center; gap: 16px; padding: 0 12px;
  height: calc(var(--header-height, 56px) - 1px); }
.toolbar .icon { width: 44px; color: inherit; }
h1 { font-size: 20px; font-weight: 400; white-space: nowrap; overflow: hidden;
  text-overflow: ellipsis; }
nav { display: flex; justify-content: safe center; overflow-x: auto; }
nav button { flex: none; max-width: 240px; height: 44px; padding: 0 20px; font-weight: 500;
  white-space: nowrap; overflow: hidden; text-overflow: ellipsis; opacity: 0.75;
  border-bottom: 2px solid transparent; }
nav button[aria-current] { opacity: 1; border-bottom-color: var(--primary-color); }
/* The tab Entities stays in reach beside any number of displays. */
nav button:last-child { position: sticky; inset-inline-end: 0; opacity: 1;
  background: var(--app-header-background-color); border-inline-start: var(--border); }
nav button:last-child:not([aria-current]) { color: color-mix(in srgb, currentColor 75%, transparent); }
main { flex: 1; overflow: auto; }
main > ha-alert, main > ha-card { display: block; max-width: 808px; margin: 16px auto; }

/* The lists */
.overview { display: grid; grid-template-columns: 100%; gap: 16px; max-width: 840px; margin: auto;
  padding: 16px 16px 72px; }
scd-display-card { --character-size: 48px; }
.card-top { display: flex; align-items: center; justify-content: space-between; gap: 12px;
  padding: 16px; }
.card-top ha-button { flex: none; }
.card-actions { display: flex; justify-content: end; padding: 12px 16px; border-top: var(--border); }
:is(.overview, .suggestions, .entities) li { display: flex; align-items: center; padding-inline: 16px 8px;
  border-top: var(--border); }
.undo { position: sticky; bottom: 16px; justify-self: center; width: min(400px, 92%); z-index: 2; }
.undo ha-card { display: flex; align-items: center; justify-content: space-between; gap: 12px;
  padding: 4px 8px 4px 16px; overflow-wrap: anywhere; box-shadow: 0 4px 16px rgb(0 0 0 / 40%);
  border-color: var(--primary-color);
  background: color-mix(in srgb, var(--card-background-color) 85%, var(--primary-color)); }
.undo ha-button { flex: none; }
ol { position: relative; }
.pages li { padding-inline-start: 0; }
li:has(~ .dragged), .dragged ~ li { transition: translate 0.15s; }
.dragged { position: relative; z-index: 1; border-radius: 8px;
  background: var(--card-background-color); box-shadow: 0 4px 16px rgb(0 0 0 / 30%); }
.handle { display: flex; flex: none; align-self: stretch; align-items: center;
  justify-content: center; width: 44px; color: var(--secondary-text-color); }
.handle:not(:empty) { cursor: grab; touch-action: none; user-select: none; }
.open { display: flex; flex: 1; align-items: center; gap: 16px; min-width: 0; min-height: 60px;
  padding-block: 10px; }
label.open { cursor: pointer; }
.words { display: flex; flex: 1; flex-direction: column; min-width: 0; overflow-wrap: anywhere; }
.title { font-size: 15px; }
.title:has(+ .badge) { margin-inline-end: 8px; }
.badge { padding: 1px 8px; border: var(--border); border-radius: 10px;
  font-size: 12px; color: var(--secondary-text-color); display: inline-block; }
.faulty .status { color: var(--error-color); }
.controls { display: flex; flex: none; align-items: center; }
.seconds { padding-inline: 8px; white-space: nowrap; font-variant-numeric: tabular-nums; }
.hidden .seconds { opacity: 0.6; }
.arrows { display: flex; width: 80px; --mdc-icon-size: 20px; }
.unused { visibility: hidden; }
.switch { display: flex; align-items: center; justify-content: center; width: 56px; height: 44px; }
.switch input { appearance: none; width: 40px; height: 22px; margin: 0; padding: 3px;
  border-radius: 11px; background: var(--disabled-text-color); cursor: pointer;
  outline-offset: 2px; }
.switch input::before { content: ""; display: block; width: 16px; height: 16px; border-radius: 50%;
  background: var(--text-primary-color); transition: margin 0.15s; }
.switch input:checked { background: var(--primary-color); }
.switch input:checked::before { margin-inline-start: 18px; }
.open input, .choice input { flex: none; width: 18px; height: 18px; margin: 0;
  accent-color: var(--primary-color); }
.suggestions .notices { padding: 0 16px 16px; }
.suggestions > ul > li { display: block; }
.members { margin: 0 0 8px 8px; padding-inline-start: 24px; border-inline-start: var(--border); }
.suggestions .members li { padding: 0; border: 0; }
.members .open { min-height: 48px; padding-block: 4px; }
label:not(:has(:checked)) + .members { display: none; }
.members label:not(:has(:checked)) svg { filter: grayscale(1); opacity: 0.6; }

/* The entities */
.entities { container-type: inline-size; }
.filters, .add-entity .fields { padding: 0 16px 16px; }
.filters { display: flex; flex-wrap: wrap; align-items: center; gap: 8px; }
.filters input { flex: 2 1 200px; }
.filters select { flex: 1 1 140px; }
.filters .hint { flex: none; min-width: 72px; text-align: end; }
.add-entity summary { padding-inline: 16px; font-weight: 500; }
.add-entity ha-button { justify-self: end; }
/* There is room for three pictures, so no row moves when its dots arrive. */
.entities li { display: grid; grid-template-columns: minmax(0, 1fr) minmax(0, 180px) auto;
  gap: 0 16px; min-height: 88px; padding-inline: 16px; }
.entities .picture { max-width: none; --character-size: 18px; }
.entities .label { display: none; width: 120px; overflow-wrap: anywhere; font-family: monospace; }
.no-previews .entities .label { display: block; }
.entities .showing { color: var(--primary-color); font-weight: 500; white-space: nowrap; }

dialog { min-width: 200px;
  max-width: min(360px, 100vw - 16px); border: var(--border); border-radius: 12px; color: inherit;
  background: color-mix(in srgb, var(--card-background-color) 95%, white);
  box-shadow: 0 4px 16px rgb(0 0 0 / 25%); }
.question { padding: 24px 24px 16px; font-size: 16px; }
.question input { margin-top: 12px; }
.question div { display: flex; flex-wrap: wrap; justify-content: end; gap: 8px; margin-top: 20px; }
.menu { position: fixed; inset: auto; margin: 0; padding: 4px 0; }
.menu::backdrop { background: none; }
.menu button { display: flex; align-items: center; gap: 16px; width: 100%; min-height: 44px;
  padding: 6px 16px; overflow-wrap: anywhere; }
.menu small { display: block; }
.menu ha-icon { color: var(--secondary-text-color); }
.menu .destructive, .menu .destructive ha-icon { color: var(--error-color); }

/* The dots */
.picture { display: flex; flex: none; max-width: 45%; --character-size: 22px; }
li .picture { flex-direction: column; gap: 4px; }
/* Without previews, dark dots would suggest that the page is blank. */
.picture:empty, .no-previews :is(.picture, .preview) { display: none; }
.screen { display: grid; gap: 6px; padding: 8px 6px; border-radius: 6px; background: #0c0c0c;
  width: calc(var(--line) * var(--character-size) + 12px); max-width: 100%; }
.screen.blank { height: calc(var(--character-size) * 0.76 + 16px); }
.screen .dots { min-height: 0; padding: 0; row-gap: 4px; }
:is(.hidden .screen, .screen.hidden) svg { filter: grayscale(1); opacity: 0.6; }

/* The form and its preview */
.page-form { display: grid; grid-template-columns: minmax(0, 1fr) minmax(0, 420px);
  grid-template-rows: 1fr auto; gap: 16px; align-items: start; max-width: 1080px; min-height: 100%;
  margin: auto; padding: 16px 16px 0; }
.column { grid-area: 1 / 1; display: grid; grid-template-columns: 100%; gap: 16px; }
.form { padding: 16px; }
aside { grid-area: 1 / 2; position: sticky; top: 16px; display: grid; grid-template-columns: 100%;
  gap: 16px; }
footer { grid-area: 2 / 1 / 3 / -1; position: sticky; bottom: 0; z-index: 2; display: grid;
  gap: 8px; padding: 12px 0; border-top: var(--border); background: var(--primary-background-color); }
footer > :last-child { display: flex; justify-content: end; gap: 8px; }
.fields { display: grid; grid-template-columns: 100%; gap: 20px; }
.field > .notices { margin-top: 8px; }
summary { display: flex; align-items: center; justify-content: space-between; gap: 12px;
  min-height: 48px; cursor: pointer; list-style: none; }
summary::-webkit-details-marker { display: none; }
[open] > summary > ha-icon { rotate: 180deg; }
.form > details { margin-top: 20px; border-top: var(--border); }
.form > details > summary { font-weight: 500; }
.form > details:not([open]) { margin-bottom: -16px; }
.preview, .states { padding: 16px; }
.stills { display: grid; grid-template-columns: 100%; gap: 8px; margin-top: 12px;
  justify-items: center; --character-size: 56px; }
.stills figure { display: flex; align-items: center; justify-content: center; gap: 12px;
  width: 100%; }
.stills .screen { min-width: 0; padding: 12px 6px; border-radius: 8px; }
.stills figcaption { flex: none; min-width: 48px; white-space: nowrap; text-align: end; }
.stills figcaption:empty { display: none; }
.stills.vertical { display: flex; flex-wrap: wrap; justify-content: center; gap: 16px;
  --character-size: 32px; }
.stills.vertical figure { flex-direction: column; gap: 4px; width: auto; }
.stills.vertical figcaption { text-align: center; }
.stills.vertical figure .screen { width: auto; padding: 6px 12px; }
.stills .hint { width: 100%; text-align: center; }
.offer { margin-top: 8px; }
.states ul { max-height: 45dvh; overflow: auto; }
.states li { display: flex; align-items: center; gap: 16px; margin-top: 8px; }
.states .picture { max-width: 60%; }

option { background: var(--card-background-color); }
input:is([type="search"], [type="text"]), select { width: 100%; height: 44px; padding: 0 12px;
  border: 1px solid var(--outline-hover-color, var(--divider-color)); border-radius: 8px;
  background: none; }
.icon-field { padding: 0 12px; border: var(--border); border-radius: 8px; --character-size: 28px; }
.icon-field summary { min-height: 60px; }
.symbol { display: flex; align-items: center; justify-content: center; width: 40px; height: 38px;
  border-radius: 6px; background: var(--hover); color: var(--secondary-text-color); }
.icon-grid { display: grid; grid-template-columns: repeat(auto-fill, minmax(76px, 1fr));
  max-height: 280px; margin: 8px 0; overflow: auto; }
.icon-grid button { display: flex; flex-direction: column; align-items: center; gap: 4px;
  padding: 8px 2px; border-radius: 8px; font-size: 12px; text-align: center;
  overflow-wrap: anywhere; }
.clock-grid { display: grid; grid-template-columns: repeat(auto-fill, minmax(148px, 1fr)); gap: 8px;
  margin: 4px 0 12px; }
.clock-grid label { display: grid; grid-template-columns: 100%; gap: 8px; padding: 8px;
  border: var(--border); border-radius: 8px; cursor: pointer; }
.clock-grid .picture { align-items: start; max-width: none; }
.choice { display: flex; align-items: center; align-self: end; gap: 8px; }
.clock-grid label:has(:checked), .icon-grid [aria-pressed="true"] {
  border-color: var(--primary-color);
  background: color-mix(in srgb, var(--primary-color) 12%, transparent); }
.other { display: grid; gap: 4px; }
.state-words, .state-words .fields, .state-row { display: grid; grid-template-columns: 100%;
  gap: 8px; }
.state-row { padding: 0 12px 12px; border: var(--border); border-radius: 8px; }
.state-row > :first-child { display: flex; align-items: center; justify-content: space-between;
  margin-block-end: -8px; margin-inline-end: -8px; overflow-wrap: anywhere; }

@container (max-width: 760px) {
  .page-form { display: flex; flex-direction: column; align-items: stretch; gap: 8px;
    padding: 8px 8px 0; }
  aside { display: contents; }
  /* The dots stay in view above the field that is being changed. */
  .preview { position: sticky; top: 0; z-index: 2; padding: 8px 12px; }
  .preview h2 { position: absolute; clip-path: inset(50%); }
  .stills { margin: 0; gap: 4px; max-height: 28dvh; overflow: auto; --character-size: 32px; }
  .stills .screen { padding: 8px 6px; }
  .states { order: 1; }
  .states ul { max-height: none; }
  footer { order: 2; margin-top: auto; }
}

@container (max-width: 600px) {
  .overview { gap: 8px; padding: 8px 8px 72px; }
  main > ha-alert, main > ha-card { margin: 8px; }
  .picture { --character-size: 18px; }
  ol li { flex-wrap: wrap; }
  .handle { padding-top: 10px; }
  ol .open { flex-basis: calc(100% - 44px); gap: 12px; }
  .pages .open, .alerts .open { min-height: 0; padding-bottom: 0; }
  .pages .controls, .alerts .controls { flex: 1 0 100%; }
  .pages .controls { padding-inline-start: 44px; }
  .seconds { flex: 1; padding: 0; }
  .indicators .open { flex-basis: 0; }
  .suggestions .open { gap: 12px; }
  .members { padding-inline-start: 12px; }
  .entities li { grid-template-columns: minmax(0, 1fr) auto; gap: 0 12px; padding: 0 12px 4px; }
  .entities .open { grid-column: 1 / -1; min-height: 0; padding-bottom: 0; gap: 12px; }
  .entities li > input { width: auto; min-width: 0; margin: 9px 0; margin-inline-start: 30px; }
  .entities .picture { --character-size: 14px; }
  .entities .screen { gap: 4px; padding-block: 6px; }
}
`;
