// Draws a display's modules and their dots. The card and the editor share this file.

/**
 * @typedef {{ characters: number, colour: string }} Module
 * @typedef {{ modules: Module[], direction?: string }} DisplayShape
 * @typedef {{ dots: string[], duty?: number, text?: string }} Frame
 */

const PITCH = 6.6; // dots from one character to the next, including the gap between them
const MIN_CHARACTER_PX = 8; // below this, neighbouring dots run together
const SMALL_CHARACTER_PX = 18;
const RED = "#ff281e";
/** @type {Record<string, string>} */
const COLOURS = {
  red: RED,
  yellow: "#ffc800",
  "super-red": "#ff5528",
  green: "#82f028",
  "high-efficiency-green": "#aaff1e",
};

/** Put this in the shadow root. Set `--character-size` to limit the width of a character. */
export const DOTS_STYLE = `
  .dots { background: #0c0c0c; border-radius: 8px; padding: 12px; min-height: 24px;
    display: flex; flex-wrap: wrap; justify-content: center; align-content: center;
    row-gap: 10px; direction: ltr; }
  .dots svg { overflow: visible; fill: none; stroke-width: 0.8; stroke-linecap: round; flex: none;
    width: calc(var(--characters) * min(99.9% / var(--line), var(--character-size, 64px))); }
  .dots.vertical { flex-flow: column; align-self: center; row-gap: 0; }
  .dots.vertical svg { width: calc(var(--character-size, 64px) * 0.6875); }
  .dots .unlit { stroke: #242424; }
  .dots .lit { stroke: currentColor; opacity: var(--strength);
    filter: drop-shadow(0 0 0.25px currentColor); }
  /* Dots of a pixel or two need all their light, and no glow around them. */
  .dots.small .lit { stroke-width: 1.05; filter: none; }
  .dots.small .unlit { stroke: #1a1a1a; }`;

/**
 * @param {string} name
 * @param {Record<string, string>} attributes
 */
function svgElement(name, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return element;
}

/**
 * Return an SVG path with one round dot for each position that `isLit` accepts.
 * @param {number} characters
 * @param {boolean} vertical
 * @param {(character: number, column: number, row: number) => boolean} isLit
 */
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

/**
 * Return the characters in the longest line, with as few lines as keep the dots readable.
 * @param {Module[]} modules
 * @param {number} width in pixels
 */
export function lineLength(modules, width) {
  for (let lines = 1; ; lines++) {
    const perLine = Math.ceil(modules.length / lines);
    const lengths = Array(lines).fill(0);
    for (const [index, { characters }] of modules.entries()) {
      lengths[Math.floor(index / perLine)] += characters;
    }
    const longest = Math.max(...lengths);
    if (perLine <= 1 || width / longest >= MIN_CHARACTER_PX) return longest;
  }
}

/** Fills an element with one SVG for each module of a display. */
export class DotsView {
  #element;
  /** @type {Module[]} */
  #modules = [];
  #vertical = false;
  #width = Infinity;

  /** @param {HTMLElement} element */
  constructor(element) {
    this.#element = element;
    element.classList.add("dots");
  }

  /**
   * Draw the modules, with every dot dark.
   * @param {DisplayShape} shape
   */
  setShape({ modules, direction }) {
    const vertical = direction === "vertical";
    this.#modules = modules;
    this.#vertical = vertical;
    const drawings = modules.map(({ characters, colour }) => {
      const length = characters * PITCH;
      const svg = svgElement("svg", {
        viewBox: vertical ? `0 0 5 ${length}` : `0 0 ${length} 5`,
        "aria-hidden": "true",
      });
      svg.style.setProperty("--characters", String(characters));
      svg.style.color = COLOURS[colour] ?? RED;
      svg.append(
        svgElement("path", { class: "unlit", d: dotsPath(characters, vertical, () => true) }),
        svgElement("path", { class: "lit" }),
      );
      return svg;
    });
    this.#element.classList.toggle("vertical", vertical);
    this.#element.replaceChildren(...drawings);
    this.setWidth(this.#width);
  }

  /**
   * Wrap between modules if the dots would be too small for this width.
   * @param {number} width the pixels inside the element's padding
   */
  setWidth(width) {
    this.#width = width;
    const length = lineLength(this.#modules, width);
    this.#element.style.setProperty("--line", String(length));
    this.#element.classList.toggle("small", !this.#vertical && width / length < SMALL_CHARACTER_PX);
  }

  /**
   * Light a frame's dots. A frame without a `duty` is drawn at full brightness.
   * @param {Frame} [frame]
   */
  draw(frame) {
    let first = 0;
    for (const [index, { characters }] of this.#modules.entries()) {
      const path = dotsPath(
        characters,
        this.#vertical,
        (character, column, row) => frame?.dots[row]?.[(first + character) * 5 + column] === "#",
      );
      this.#element.children[index]?.lastElementChild?.setAttribute("d", path);
      first += characters;
    }
    // The eye sees the duty as roughly its square root.
    const strength = 0.15 + 0.85 * Math.sqrt((frame?.duty ?? 100) / 100);
    this.#element.style.setProperty("--strength", String(strength));
  }
}
