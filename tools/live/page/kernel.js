// To JupyterLab each notebook has a kernel of its own. All of them pass their work to one Python.

import { BaseKernel } from "./jupyter.js";
import { SharedPython } from "./shared_python.js";

let kernelsMade = 0;

class NotebookKernel extends BaseKernel {
  key = ++kernelsMade; // unlike the id, it changes at a restart
  hasState = false; // whether Python holds anything of this notebook's
  isSetUp = false;
  cellsRun = new Map(); // the text that each cell had when it was last run, by the cell's id

  constructor(options, python) {
    // A restarted notebook keeps its address, so it would hear from its former kernel.
    const send = (message) => this.isDisposed || options.sendMessage(message);
    super({ ...options, sendMessage: send });
    this.send = send;
    this.python = python;
    python.add(this);
  }

  get ready() {
    return this.python.start();
  }

  dispose() {
    if (this.isDisposed) return;
    super.dispose();
    this.python.remove(this);
  }

  // `parent` is the message that BaseKernel is handling.
  #ask() {
    return this.python.ask(this, this.parent);
  }

  async executeRequest() {
    const reply = await this.#ask();
    if (reply.traceback?.length === 0) this.publishExecuteError(reply); // Python never saw it
    return { ...reply, execution_count: this.executionCount };
  }
  completeRequest = this.#ask;
  inspectRequest = this.#ask;
  isCompleteRequest = this.#ask;
  commOpen = this.#ask;
  commMsg = this.#ask;
  commClose = this.#ask;

  kernelInfoRequest() {
    return this.python.pyodide.kernelInfoRequest();
  }

  inputReply(content) {
    return this.python.pyodide.inputReply(content);
  }
}

export function shareOnePython(sessions, kernelSpecs, kernelClient) {
  const python = new SharedPython(kernelSpecs.factories.get("python"));
  kernelSpecs.register({
    spec: kernelSpecs.specs.kernelspecs.python,
    create: async (options) => new NotebookKernel(options, python),
  });

  // JupyterLite takes two sessions of one name for the same, and a lesson is named as its set is.
  const startSession = sessions.startNew.bind(sessions);
  sessions.startNew = (options, ...rest) => startSession({ ...options, name: options.path }, ...rest);

  // JupyterLite's Stop only cancels the cells that have not begun.
  const cancelWaitingCells = kernelClient.interrupt.bind(kernelClient);
  kernelClient.interrupt = async (id) => {
    await cancelWaitingCells(id);
    python.stop(await kernelClient.getModel(id));
  };
  return python;
}
