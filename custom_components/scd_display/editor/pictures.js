// Draws the bridge's previews with the card's drawing code.

import { DotsView, lineLength } from "../card/dots.js";
import { create } from "./dom.js";

/** @import { DisplayShape, Frame } from "../card/dots.js" */

const MOST_STILLS = 3;
// A longer chain of modules wraps, as if it had this much room.
const LINE_PX = 160;

/**
 * Leave out repeats: in a long turn, a text that scrolls rests on the same picture many times.
 * @template {Frame} T
 * @param {T[]} stills
 */
export function distinct(stills) {
  const dots = stills.map((still) => still.dots.join());
  return stills.filter((_, index) => dots.indexOf(dots[index]) === index);
}

/**
 * Draw still pictures one above the other. With none, draw the display dark.
 * @param {DisplayShape} display
 * @param {Frame[]} stills
 * @param {string} [direction] Lists draw a vertical display on its side, to keep their rows low.
 * @returns {HTMLElement}
 */
export function drawStills({ modules }, stills, direction = "horizontal") {
  const shown = stills.length ? distinct(stills).slice(0, MOST_STILLS) : [undefined];
  const lines = shown.map((still) => {
    const line = create("span");
    const view = new DotsView(line);
    view.setShape({ modules, direction });
    view.setWidth(LINE_PX);
    view.draw(still);
    return line;
  });
  const screen = create("span.screen", {}, ...lines);
  screen.style.setProperty("--line", lines[0].style.getPropertyValue("--line"));
  const words = [...new Set(stills.map(({ text }) => text))].join(", ");
  return Object.assign(screen, words ? { role: "img", ariaLabel: words } : {});
}

/**
 * Keep the place of a picture. It has no dots, so a list can have hundreds.
 * @param {DisplayShape} display
 * @returns {HTMLElement}
 */
export function drawBlank({ modules }) {
  const screen = create("span.screen.blank");
  screen.style.setProperty("--line", String(lineLength(modules, LINE_PX)));
  return screen;
}

/**
 * Draw the first character of a preview, which is where an icon is.
 * @param {DisplayShape} display
 * @param {Frame[]} stills
 */
export function drawIcon({ modules }, stills) {
  const last = modules.slice(-1).map(({ colour }) => ({ characters: 1, colour }));
  return drawStills({ modules: last }, stills.slice(0, 1));
}
