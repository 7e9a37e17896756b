// The page's address names the notebook in front, and may name a cell: ?path=NOTEBOOK#cell-id=ID

import { firstAddress } from "./jupyter.js";

async function goToCell(panel, hash, bar) {
  const id = new URLSearchParams(hash.slice(1)).get("cell-id");
  if (!id) return;
  await panel.context.ready;
  await panel.revealed;
  const notebook = panel.content;
  const index = notebook.widgets.findIndex((cell) => cell.model.id === id);
  if (index < 0) return bar.tell(panel, "noSuchCell");
  const cell = notebook.widgets[index];
  notebook.activeCellIndex = index;
  notebook.deselectAll();
  await notebook.scrollToItem(index, "start").catch(() => {});
  await cell.ready;
  cell.node.focus({ preventScroll: true });

  // The text, formulas and pictures above it take their room late. Follow until the reader acts.
  const follow = new ResizeObserver(() => cell.node.scrollIntoView({ block: "start" }));
  for (const above of notebook.widgets.slice(0, index + 1)) follow.observe(above.node);
  for (const act of ["wheel", "pointerdown", "keydown", "hashchange"]) {
    addEventListener(act, () => follow.disconnect(), { once: true, capture: true });
  }
}

export function followAddress({ shell }, notebooks, bar) {
  const { hash } = new URL(firstAddress);
  notebooks.widgetAdded.connect(function once(_, panel) {
    notebooks.widgetAdded.disconnect(once);
    goToCell(panel, hash, bar);
  });
  addEventListener("hashchange", ({ newURL }) => {
    if (notebooks.currentWidget) goToCell(notebooks.currentWidget, new URL(newURL).hash, bar);
  });

  // So that reloading the page, or a bookmark, comes back to this notebook.
  setInterval(() => {
    if (!notebooks.has(shell.currentWidget)) return;
    const { path } = shell.currentWidget.context;
    const query = `?path=${encodeURIComponent(path).replaceAll("%2F", "/")}`;
    if (location.search !== query) history.replaceState(null, "", query);
  }, 250);
}
