// <ddp-stepper> plays a walk. Its own children, a still picture, show only where this does not run.

import { drawScene, onResize } from "./timeline.js";

/** @typedef {{line: number, text: string, scene: import("./timeline.js").Scene}} Step */

const PAUSE = 1800;
const FRAME = `
  <style>
    :host { display: block; text-align: left; }
    .frame { border: 1px solid #8886; border-radius: 6px; padding: 0.6em; font-size: 0.95em; }
    .controls { display: flex; flex-wrap: wrap; gap: 0.4em; align-items: center; }
    button { font: inherit; color: inherit; background: #8882; border: 1px solid #8888;
      border-radius: 4px; min-height: 2.4em; min-width: 4em; cursor: pointer; }
    button[aria-disabled="true"] { opacity: 0.45; cursor: default; }
    input { flex: 1; min-width: 7em; min-height: 2.4em; }
    .picture { overflow: hidden; }
    svg { display: block; }
    p { margin: 0.4em 0; min-height: 3em; }
    ol { margin: 0; padding-left: 2em; font-size: 0.9em; }
    li { padding: 0.1em 0.3em; border-left: 3px solid transparent; }
    li[aria-current] { background: #e69f0040; border-color: #e69f00; }
  </style>
  <div class="frame" tabindex="0" role="group">
    <div class="controls">
      <button name="back">Back</button><button name="next">Next</button>
      <button name="play">Play</button>
      <input type="range" min="1" aria-label="Step"><output></output>
    </div>
    <div class="picture" role="img"></div>
    <p aria-live="polite"></p>
    <ol></ol>
  </div>`;

class Stepper extends HTMLElement {
  /** @type {Step[]} */
  steps = [];
  position = 0;
  timer = 0;

  connectedCallback() {
    if (this.shadowRoot) return;
    /** @type {{name: string, lines: string[], steps: Step[]}} */
    const { name, lines, steps } = JSON.parse(this.dataset.walk ?? "");
    this.steps = steps;
    this.attachShadow({ mode: "open" }).innerHTML = FRAME;
    this.find(".frame").ariaLabel = `${name}, step by step. Use the arrow keys.`;
    for (const line of lines) {
      const item = Object.assign(document.createElement("li"), { textContent: line.trimStart() });
      item.style.paddingLeft = `${0.3 + line.length - line.trimStart().length}em`;
      this.find("ol").append(item);
    }
    const slider = /** @type {HTMLInputElement} */ (this.find("input"));
    slider.max = `${steps.length}`;
    slider.oninput = () => this.jump(slider.valueAsNumber - 1);
    this.find("[name=back]").onclick = () => this.jump(this.position - 1);
    this.find("[name=next]").onclick = () => this.jump(this.position + 1);
    this.find("[name=play]").onclick = () => (this.timer ? this.pause() : this.play());
    this.find(".frame").onkeydown = (event) => this.press(event);
    onResize(this, () => this.show(this.position));
    this.show(0);
  }

  disconnectedCallback() {
    this.pause();
  }

  /** @param {string} selector */
  find(selector) {
    return /** @type {HTMLElement} */ (this.shadowRoot?.querySelector(selector));
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    /** @type {Record<string, number>} */
    const targets = {
      ArrowLeft: this.position - 1,
      ArrowRight: this.position + 1,
      Home: 0,
      End: this.steps.length - 1,
    };
    if (!(event.key in targets) || event.altKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation(); // the book's own arrow keys turn the page
    this.jump(targets[event.key]);
  }

  /** @param {number} position */
  jump(position) {
    this.pause();
    this.show(Math.max(0, Math.min(this.steps.length - 1, position)));
  }

  play() {
    const last = this.steps.length - 1;
    this.show(this.position < last ? this.position + 1 : 0);
    this.find("[name=play]").textContent = "Pause";
    this.timer = window.setTimeout(
      () => (this.position < last ? this.play() : this.pause()),
      PAUSE,
    );
  }

  pause() {
    clearTimeout(this.timer);
    this.timer = 0;
    this.find("[name=play]").textContent = "Play";
  }

  /** @param {number} position */
  show(position) {
    const { line, text, scene } = this.steps[position];
    this.position = position;
    const picture = this.find(".picture");
    picture.replaceChildren(drawScene(scene, picture.clientWidth || 600).svg);
    picture.ariaLabel = `The picture after step ${position + 1}`;
    this.find("p").textContent = text;
    this.find("output").textContent = `${position + 1} of ${this.steps.length}`;
    /** @type {HTMLInputElement} */ (this.find("input")).value = `${position + 1}`;
    this.find("[name=back]").ariaDisabled = `${position === 0}`;
    this.find("[name=next]").ariaDisabled = `${position === this.steps.length - 1}`;
    [...this.find("ol").children].forEach(
      (item, n) => (item.ariaCurrent = n + 1 === line ? "step" : null),
    );
  }
}

if (!customElements.get("ddp-stepper")) customElements.define("ddp-stepper", Stepper);
