// Finds the stored state that best answers a move. ../plan.py chose the states.
//
// A state lists the position of each control, then the sample, then the button that was pressed.
// A line is the stored states that differ in one of those places only.

export function withPosition(state, axis, position) {
  return state.map((old, i) => (i === axis ? position : old));
}

function least(items, cost) {
  let [best, lowest] = [undefined, Infinity];
  for (const item of items) {
    const value = cost(item);
    if (value < lowest) [best, lowest] = [item, value];
  }
  return best;
}

export class Grid {
  constructor(controls, states) {
    this.controls = controls;
    this.states = states;
    this.sampleAxis = controls.length;
    this.buttonAxis = controls.length + 1;
    this.linesByAxis = new Map();
  }

  // Whether every combination of the controls is stored, for every sample.
  get isWhole() {
    const plain = this.states.filter((state) => state[this.buttonAxis] === 0);
    const samples = new Set(plain.map((state) => state[this.sampleAxis])).size;
    return plain.length === this.controls.reduce((size, c) => size * c.texts.length, samples);
  }

  lines(axis) {
    if (!this.linesByAxis.has(axis)) {
      const lines = new Map();
      for (const state of this.states) {
        const key = String(withPosition(state, axis, 0));
        if (!lines.has(key)) lines.set(key, []);
        lines.get(key).push(state);
      }
      for (const line of lines.values()) line.sort((a, b) => a[axis] - b[axis]);
      this.linesByAxis.set(axis, lines);
    }
    return this.linesByAxis.get(axis);
  }

  // A changed menu counts for more than any slider, and a changed sample for less.
  distance(a, b, ignoredAxis) {
    let sum = 0;
    for (let axis = 0; axis < a.length; axis++) {
      if (axis === ignoredAxis || a[axis] === b[axis]) continue;
      const control = this.controls[axis];
      const gap = Math.abs(a[axis] - b[axis]);
      if (!control) sum += 0.0001 * (1 + b[axis]);
      else sum += control.kind === "slider" ? 0.05 + gap / control.texts.length : 10;
    }
    return sum;
  }

  // The acceptable line through this state, or else the nearest one.
  nearestLine(state, axis, isAcceptable) {
    const own = this.lines(axis).get(String(withPosition(state, axis, 0)));
    if (own && isAcceptable(own)) return own;
    const lines = [...this.lines(axis).values()].filter(isAcceptable);
    return least(lines, (line) => this.distance(state, line[0], axis));
  }

  // The states that a slider can stop at. They reach from one of its ends to the other.
  stops(state, axis) {
    const size = this.controls[axis].texts.length;
    const spansSlider = (line) =>
      line.length >= Math.min(3, size) && line[0][axis] === 0 && line.at(-1)[axis] === size - 1;
    return this.nearestLine(state, axis, spansSlider);
  }

  // A dragged slider goes to the nearest stop.
  slide(state, axis, position) {
    return least(this.stops(state, axis), (stop) => Math.abs(stop[axis] - position));
  }

  // A key must move the slider, however far away the next stop is.
  step(state, axis, position) {
    const direction = Math.sign(position - state[axis]);
    const ahead = this.stops(state, axis).filter((s) => (s[axis] - state[axis]) * direction > 0);
    return least(ahead, (stop) => Math.abs(stop[axis] - position)) ?? state;
  }

  // A menu, tick box or button gets exactly this position, even if other controls must move.
  choose(state, axis, position) {
    const isChosen = (stop) => stop[axis] === position;
    return this.nearestLine(state, axis, (line) => line.some(isChosen)).find(isChosen);
  }

  // After the last sample that is stored for these settings comes the first again.
  nextSample(state) {
    const axis = this.sampleAxis;
    const line = this.nearestLine(state, axis, (line) => line.length > 1);
    return line.find((stop) => stop[axis] > state[axis]) ?? line[0];
  }
}
