// A notebook's set-up cells run by themselves: when its kernel starts, and again before any other
// cell if they have been edited. So `ex` is always for the student ID that the notebook shows.

import { CodeCell, NotebookActions } from "./jupyter.js";

// A lesson's folded cell, and a set's first two.
const SET_UP = [/^# Set up: run this cell/, /^student_id *=/m, /^ex = Exercises\(/m];

export const textOf = (cell) => cell.model.sharedModel.getSource();
export const codeCells = (panel) => panel.content.widgets.filter((c) => c.model.type === "code");

function setUpCells(panel) {
  const cells = codeCells(panel);
  const found = SET_UP.map((pattern) => cells.find((cell) => pattern.test(textOf(cell))));
  return cells.filter((cell) => found.includes(cell));
}

export function runSetUpCells(notebooks, python, bar) {
  const begun = new WeakSet(); // the kernels whose first set-up has begun

  function noteRun(panel, cell) {
    const { cellsRun } = python.kernelOf(panel);
    cellsRun.set(cell.model.id, textOf(cell));
    const cells = setUpCells(panel);
    if (!cells.includes(cell)) return;
    for (const later of cells.slice(cells.indexOf(cell) + 1)) cellsRun.delete(later.model.id);
  }

  // Run the set-up cells that are out of date. If `next` is one of them, stop before it.
  function setUp(panel, next) {
    const runs = [];
    for (const cell of setUpCells(panel)) {
      if (cell === next) break;
      if (python.kernelOf(panel).cellsRun.get(cell.model.id) === textOf(cell)) continue;
      noteRun(panel, cell);
      const run = CodeCell.execute(cell, panel.sessionContext).then(
        (reply) => {
          if (reply?.content.status !== "error") return;
          cancelWaiting(panel, cell);
          bar.tell(panel, "setUpFailed");
        },
        () => {}, // it was run again, or its kernel was restarted
      );
      runs.push(run);
    }
    return Promise.all(runs);
  }

  // After an error JupyterLite drops the waiting cells with no reply, so they would seem to wait for ever.
  function cancelWaiting(panel, failed) {
    for (const cell of codeCells(panel)) {
      if (cell === failed || cell.model.executionState !== "running") continue;
      cell.outputArea.future?.dispose();
      python.kernelOf(panel)?.cellsRun.delete(cell.model.id);
    }
  }

  // JupyterLab sends this just before the cell, so the set-up is ahead of it in the queue.
  NotebookActions.executionScheduled.connect((_, { notebook, cell }) => {
    const panel = notebooks.find((panel) => panel.content === notebook);
    if (!python.kernelOf(panel)) return;
    bar.tell(panel, null);
    setUp(panel, cell);
    noteRun(panel, cell);
  });

  NotebookActions.executed.connect((_, { notebook, cell, error }) => {
    const panel = notebooks.find((panel) => panel.content === notebook);
    if (error && python.kernelOf(panel)) cancelWaiting(panel, cell);
  });

  notebooks.widgetAdded.connect(async (_, panel) => {
    panel.sessionContext.statusChanged.connect(async (_, status) => {
      const kernel = python.kernelOf(panel);
      if (status !== "idle" || !kernel || begun.has(kernel)) return;
      begun.add(kernel);
      if (!kernel.cellsRun.size) await setUp(panel);
      kernel.isSetUp = true;
    });
    await panel.context.ready;
    const isChecked = (cell) => /^ex\.check\(/m.test(textOf(cell)) && cell.model.executionCount;
    if (codeCells(panel).some(isChecked)) bar.tell(panel, "reopened");
  });
}
