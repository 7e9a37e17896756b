// The course's JupyterLab plugin. It only connects the other files.

import { followAddress } from "./address.js";
import { adviseOnErrors } from "./advice.js";
import { Bar } from "./bar.js";
import { IKernelClient, IKernelSpecs, INotebookTracker } from "./jupyter.js";
import { shareOnePython } from "./kernel.js";
import { runSetUpCells } from "./set_up.js";
import { limitOpenNotebooks } from "./tabs.js";
import { keepWork } from "./work.js";

// JupyterLite shows the first notebook in the list of files, which crowds a narrow window.
function hideFilesIfNarrow({ commands, shell }) {
  commands.commandExecuted.connect(function once(_, { id, result }) {
    if (id !== "docmanager:show-in-file-browser") return;
    commands.commandExecuted.disconnect(once);
    if (innerWidth < 1100) result.finally(() => shell.collapseLeft());
  });
}

// A widget dies with its Python. Its still picture is better than an error in its place.
function showStills(panel) {
  const widget = "application/vnd.jupyter.widget-view+json";
  for (const { outputs } of panel.context.model.cells) {
    for (let i = 0; i < (outputs?.length ?? 0); i++) {
      const output = outputs.get(i).toJSON();
      if (output.data?.[widget]) {
        delete output.data[widget];
        outputs.set(i, output);
      }
    }
  }
}

async function activate(app, notebooks, kernelSpecs, kernelClient) {
  hideFilesIfNarrow(app);
  await app.activatePlugin("@jupyterlite/pyodide-kernel-extension:kernel");
  const python = shareOnePython(app.serviceManager.sessions, kernelSpecs, kernelClient);
  const bar = new Bar(app.shell, notebooks, python);

  notebooks.widgetAdded.connect((_, panel) => {
    panel.context.ready.then(() => showStills(panel));
    panel.sessionContext.statusChanged.connect((_, status) => {
      if (status === "restarting") showStills(panel);
    });
  });
  python.onLoss = (kernel) =>
    notebooks.forEach((panel) => {
      if (python.kernelOf(panel) !== kernel) return;
      bar.tell(panel, "lost");
      panel.sessionContext.restartKernel();
    });

  runSetUpCells(notebooks, python, bar);
  adviseOnErrors(notebooks, python);
  keepWork(app, notebooks, bar);
  limitOpenNotebooks(notebooks, python, bar);
  followAddress(app, notebooks, bar);
}

export default {
  id: "tsedu:course",
  autoStart: true,
  requires: [INotebookTracker, IKernelSpecs, IKernelClient],
  activate,
};
