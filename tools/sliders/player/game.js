// The memory of "Name that process": the answers so far, and the score.
// Python recorded each answer as if it were the first of the game (tsedu/widgets/game.py).

export class Game {
  constructor() {
    this.results = new Map(); // right or wrong, by round and level, in the order played
    this.picks = new Map(); // this round's latest answer, by level
    this.round = 0;
  }

  // Going back to a level shows the answer that was given there.
  withPick([level, round]) {
    return [level, round, this.picks.get(level) ?? 0];
  }

  // Notes that this state is shown, and returns its status line.
  show([level, round, pick], { status, isCaution: isWrong }) {
    if (round < this.round) this.results.clear(); // the stored rounds have begun again
    if (round !== this.round) this.picks.clear();
    this.round = round;
    const isFirst = pick > 0 && !this.results.has(`${round} ${level}`);
    if (pick > 0) this.picks.set(level, pick);
    if (isFirst) this.results.set(`${round} ${level}`, !isWrong);
    const verdict = isFirst ? (isWrong ? "No." : "Right!") : "";
    return { status: `${verdict} ${status} ${this.score()}`.trim(), isCaution: isFirst && isWrong };
  }

  score() {
    const results = [...this.results.values()];
    if (results.length === 0) return "";
    const streak = results.length - 1 - results.lastIndexOf(false);
    const inARow = streak > 1 ? `, with ${streak} in a row` : "";
    return `Score: ${results.filter(Boolean).length} of ${results.length}${inARow}.`;
  }
}
