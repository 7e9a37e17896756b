// Keeps the student's work: saving when the page is left, and the buttons Download and Fresh copy.

// From the page and not from storage, so that it works when storage is full.
function download(panel) {
  const { model, path } = panel.context;
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([JSON.stringify(model.toJSON(), null, 1)]));
  link.download = path.split("/").pop();
  link.click();
}

// A student's copy hides the site's file of the same name, so moving it aside is enough.
async function freshCopy(panel, { commands, serviceManager: { contents } }) {
  const { path } = panel.context;
  const folder = path.split("/").slice(0, -1).join("/");
  const original = await fetch(`../files/${path}`, { cache: "reload" });
  if (!original.ok) return alert("This notebook is not one of the course's, so it has no original.");
  const taken = (await contents.get(folder, { content: true })).content.map((file) => file.path);
  let number = 1;
  const kept = () => path.replace(/\.ipynb$/, `_mine_${number}.ipynb`);
  while (taken.includes(kept())) number++;
  if (!confirm(`Open a fresh copy? Yours will be kept as ${kept()}.`)) return;
  await panel.context.save();
  await contents.rename(path, kept());
  await panel.sessionContext.shutdown();
  panel.dispose();
  await commands.execute("docmanager:open", { path });
}

// On a slow computer one save may begin before the last has ended. JupyterLab would take the
// first for somebody else's change, and offer to revert the student's work.
function saveInTurn(context) {
  const save = context.save.bind(context);
  let last = Promise.resolve();
  let next = null; // the save that has not begun, which serves all who ask meanwhile
  const begin = () => {
    next = null;
    return save();
  };
  context.save = () => (last = next ??= last.then(begin, begin));
}

export function keepWork(app, notebooks, bar) {
  notebooks.widgetAdded.connect((_, panel) => {
    saveInTurn(panel.context);
    panel.context.saveState.connect((_, state) => {
      if (state === "failed") bar.unsaved.add(panel);
      if (state === "completed") bar.unsaved.delete(panel);
    });
  });

  const edited = () => notebooks.filter((panel) => panel.context.model.dirty);
  const saveAll = () => edited().forEach((panel) => panel.context.save());
  document.addEventListener("visibilitychange", saveAll);
  window.addEventListener("beforeunload", (event) => {
    if (edited().length) event.preventDefault();
    saveAll();
  });

  document.getElementById("course-download").onclick = () => download(app.shell.currentWidget);
  document.getElementById("course-fresh").onclick = () =>
    freshCopy(app.shell.currentWidget, app).catch((error) => alert(`No fresh copy was made. ${error}`));
}
