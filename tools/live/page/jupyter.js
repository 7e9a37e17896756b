// What the course takes from JupyterLab and JupyterLite.

const { modules } = window._JUPYTERLAB.tsedu;

async function load(name) {
  const [shared] = Object.values(modules[name]); // by version, and the site has one of each
  return (await shared.get())();
}

export const { firstAddress } = window._JUPYTERLAB.tsedu;
export const { CodeCell } = await load("@jupyterlab/cells");
export const { INotebookTracker, NotebookActions } = await load("@jupyterlab/notebook");
export const { BaseKernel, IKernelClient, IKernelSpecs } = await load("@jupyterlite/services");
