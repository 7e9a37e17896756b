// Under a NameError or a check, say so if it needs a cell above that has not been run.

import { NotebookActions } from "./jupyter.js";
import { codeCells, textOf } from "./set_up.js";

const advice = (name) =>
  `A cell above has \`${name}\` in it, and has not been run since this notebook was opened or ` +
  "restarted. Python forgets its variables then, though the old outputs stay. " +
  "Select this cell, choose **Run ▸ Run All Above Selected Cell**, and then run this one again.";

// The name that is missing, or else those that are checked.
function namesNeeded(cell, error) {
  if (error) return error.errorValue?.match(/^name '(.+?)' is not defined/)?.slice(1) ?? [];
  return [...textOf(cell).matchAll(/^ex\.check\("(\w+)"/gm)].map((match) => match[1]);
}

// The words of a cell, less those in quotes, as in `ex.hint("name")`.
const namesIn = (cell) => textOf(cell).replace(/".*?"/g, "").split(/[^\p{L}\p{N}_]+/u);

export function adviseOnErrors(notebooks, python) {
  NotebookActions.executed.connect((_, { notebook, cell, error }) => {
    const panel = notebooks.find((panel) => panel.content === notebook);
    const kernel = python.kernelOf(panel);
    if (!kernel || cell.model.type !== "code") return;
    const cells = codeCells(panel);
    const above = cells.slice(0, cells.indexOf(cell));
    const namesOf = (wasRun) =>
      above.filter(({ model }) => kernel.cellsRun.has(model.id) === wasRun).flatMap(namesIn);
    const isSkipped = (name) => namesOf(false).includes(name) && (error || !namesOf(true).includes(name));
    const name = namesNeeded(cell, error).find(isSkipped);
    if (!name) return;
    const data = { "text/markdown": advice(name) };
    cell.model.outputs.add({ output_type: "display_data", data, metadata: {} });
  });
}
