// One explorer on a page: its controls, status line, picture and notes.

import { element, makeControl } from "./controls.js";
import { Game } from "./game.js";
import { Grid, withPosition } from "./grid.js";
import { Painter } from "./painter.js";

export const FAILED = "The pictures could not be downloaded. Check your connection, and try again.";

export class Explorer {
  constructor(recording, liveAddress) {
    const { index } = recording;
    this.recording = recording;
    this.grid = new Grid(index.controls, recording.states);
    this.game = index.isGame ? new Game() : null;
    this.wanted = index.opening; // the state last asked for, which may still be on its way
    this.shown = null;

    this.controls = index.controls.map((control, axis) => makeControl(control, this.actions(axis)));
    this.buttons = index.buttons.map((button) => {
      const onclick = () => this.press(button);
      return element("button", { type: "button", name: button.name, onclick }, button.label);
    });
    const rows = [...this.controls.map((control) => control.row), ...this.buttons];
    const panel = element("div", { className: "explorer-controls" }, ...rows);
    // The arrow keys and the space bar would also turn the pages of a slide show.
    panel.addEventListener("keydown", (event) => event.stopPropagation());
    panel.setAttribute("data-prevent-swipe", "");

    this.status = element("div", { className: "explorer-status" });
    this.status.setAttribute("role", "status");
    this.notice = element("div", { className: "explorer-notice" });
    this.notice.setAttribute("aria-live", "polite");
    this.canvas = element("canvas");
    this.canvas.setAttribute("role", "img");
    this.canvas.setAttribute("aria-label", index.description);
    this.painter = new Painter(this.canvas, index);
    new ResizeObserver(() => this.paint()).observe(this.canvas);

    const picture = element("div", { className: "explorer-picture" }, this.canvas);
    const parts = [panel, this.status, picture, this.notice, this.footnote(liveAddress)];
    this.view = element("div", { className: "explorer-player" }, ...parts);
  }

  footnote(liveAddress) {
    const hasSamples = this.recording.index.buttons.some(({ name }) => name === "new_sample");
    let stored = "every setting";
    if (this.game) stored = "a limited number of rounds";
    else if (!this.grid.isWhole) stored = "only some settings, so a slider may skip values";
    if (hasSamples && !this.game) stored = `a few samples, and ${stored}`;
    const note = element("p", { className: "explorer-note" }, `This page stores ${stored}. `);
    note.append(element("a", { href: liveAddress }, "Run this cell in Python"), ".");
    return note;
  }

  // The wanted state without any button's result, which belongs to the settings it was made for.
  get plain() {
    return withPosition(this.wanted, this.grid.buttonAxis, 0);
  }

  actions(axis) {
    const { grid } = this;
    const { label, texts } = grid.controls[axis];
    const move = (method) => (position) => {
      const state = grid[method](this.plain, axis, position);
      this.go(this.game?.withPick(state) ?? state, this.sideEffects(state, axis));
    };
    return {
      slide: move("slide"),
      step: move("step"),
      choose: move("choose"),
      type: (typed, { position, gap }) => {
        if (position < 0) return this.go(this.wanted, `${label} needs a number, not “${typed}”.`);
        const state = grid.slide(this.plain, axis, position);
        const isExact = gap === 0 && state[axis] === position;
        const miss = `${label} = ${typed} is not stored here. The nearest is ${texts[state[axis]]}.`;
        this.go(state, `${isExact ? "" : miss} ${this.sideEffects(state, axis)}`);
      },
      prepare: () => {
        const gap = (stop) => Math.abs(stop[axis] - this.wanted[axis]);
        this.recording.prefetch([...grid.stops(this.plain, axis)].sort((a, b) => gap(a) - gap(b)));
      },
    };
  }

  press({ result, reads, targets }) {
    const { grid, plain } = this;
    if (targets) {
      this.lastMovedAxis = null;
      this.go(targets.find((target) => reads.every((axis) => target[axis] === plain[axis])));
    } else if (result) {
      const state = grid.choose(plain, grid.buttonAxis, result);
      this.go(state, this.sideEffects(state, grid.buttonAxis));
    } else {
      const state = grid.nextSample(plain);
      const noun = this.game ? "round" : "sample";
      const again = `That was the last ${noun} stored here, so this is the first again.`;
      const isRepeat = state[grid.sampleAxis] <= plain[grid.sampleAxis];
      this.go(state, `${isRepeat ? again : ""} ${this.sideEffects(state, grid.sampleAxis)}`);
    }
  }

  // Says what else had to change, to reach a state that is stored.
  sideEffects(state, movedAxis) {
    const { controls, sampleAxis } = this.grid;
    const hasChanged = (axis) => axis !== movedAxis && state[axis] !== this.wanted[axis];
    const changes = controls.flatMap(({ label, texts }, axis) =>
      hasChanged(axis) ? [`${label} is now ${texts[state[axis]]}`] : [],
    );
    if (hasChanged(sampleAxis)) changes.push(`this is sample ${state[sampleAxis] + 1}`);
    const list = changes.join(", and ");
    if (list) this.adjustment = `That combination is not stored, so ${list}.`;
    else if (movedAxis !== this.lastMovedAxis || !controls[movedAxis]) this.adjustment = "";
    this.lastMovedAxis = movedAxis; // the words stay while the same slider goes on moving
    return this.adjustment;
  }

  // The numbers, the status line and the picture change together, once the frame has arrived.
  async go(state, notice = "") {
    const request = (this.request = {});
    this.wanted = state;
    this.controls.forEach((control, axis) => control.point?.(state[axis]));
    this.view.setAttribute("aria-busy", "true");
    const frame = await this.recording.frame(state).catch(() => null);
    if (request !== this.request) return; // a later move has taken over
    this.view.removeAttribute("aria-busy");
    this.notice.textContent = frame ? notice.trim() : FAILED;
    if (frame) this.shown = { state, ...frame, ...this.game?.show(state, frame) };
    if (this.shown) this.show();
  }

  show() {
    const { state, status, isCaution, disabled } = this.shown;
    this.wanted = state;
    this.controls.forEach((control, axis) => {
      control.show(state[axis], disabled.includes(this.grid.controls[axis].name));
    });
    for (const button of this.buttons) button.disabled = disabled.includes(button.name);
    this.status.textContent = status;
    this.status.classList.toggle("explorer-caution", isCaution);
    this.paint();
  }

  paint() {
    if (this.shown) this.painter.paint(this.shown.background, this.shown.shapes);
  }
}
