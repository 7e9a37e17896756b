// Each link opens another tab, and each open notebook takes memory. So the oldest are closed.

const MOST_OPEN = 4;

export function limitOpenNotebooks(notebooks, python, bar) {
  const lastUsed = new WeakMap();
  notebooks.currentChanged.connect((_, panel) => panel && lastUsed.set(panel, performance.now()));

  function isInUse(panel) {
    const kernel = python.kernelOf(panel);
    const isBusy = kernel && (python.running?.kernel === kernel || python.isWaiting(kernel));
    return panel.isVisible || isBusy || !lastUsed.has(panel);
  }

  notebooks.widgetAdded.connect(async (_, opened) => {
    await opened.context.ready;
    const unused = notebooks.filter((panel) => panel !== opened && !isInUse(panel));
    unused.sort((a, b) => lastUsed.get(a) - lastUsed.get(b));
    for (const panel of unused.slice(0, Math.max(0, notebooks.size - MOST_OPEN))) {
      const { context } = panel;
      if (context.model.dirty) await context.save().catch(() => {});
      if (panel.isDisposed || context.model.dirty || isInUse(panel)) continue;
      panel.close();
      bar.tell(opened, "closedOldest");
    }
  });
}
