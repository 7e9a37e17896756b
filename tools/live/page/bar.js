// The bar above the live course. It says what Python is doing, and what the student should do.

const RUN_AGAIN = "choose Run ▸ Run All Cells.";
const MESSAGES = {
  closed: "Open a notebook from the folders on the left. Your work is kept in this browser only.",
  loading:
    "Loading Python and its libraries: about 40 MB the first time, which can take a minute or two. " +
    "Read on meanwhile. Cells that you run will wait.",
  failed:
    "Python could not start. Check your connection, and reload the page. Your work is still here.",
  unsaved: "This browser could not save your work. Press Download now, to keep it.",
  starting: "Setting up this notebook…",
  noKernel: "This notebook has no Python. Choose Kernel ▸ Change Kernel, and then Python.",
  ready:
    "Ready. Your work is saved as you go, in this browser only. " +
    "Download it to keep it safe, or to hand it in.",
  running: "Running. To stop the cell, press ■ above the notebook.",
  waiting: "Waiting for OTHER, as notebooks take turns. To stop that one, open its tab and press ■.",
  stuck:
    "This cell will not stop. Choose Kernel ▸ Restart Kernel. " +
    "All that you typed is kept, but each open notebook will have to be run again.",
  // Notices, which stay until the student runs a cell.
  lost:
    "Python had to start again, so this notebook's variables are gone. " +
    `All that you typed is here: ${RUN_AGAIN}`,
  reopened: `Your answers are still here. Before you check one, Python must run them again: ${RUN_AGAIN}`,
  setUpFailed: "A set-up cell gave an error. Mend it, at the top of this notebook, and run it again.",
  closedOldest:
    "Ready. To save memory, the notebook that you used longest ago was saved and closed. " +
    "If you go back to it, run its cells again.",
  noSuchCell:
    "Your copy of this notebook lacks the cell that the link names. " +
    "Press Fresh copy for the newest version. Yours is kept.",
};
const SHORT_RUN = 1500; // milliseconds, for which the bar does not change

export class Bar {
  unsaved = new WeakSet(); // the notebooks whose last save failed
  #notices = new WeakMap();
  #node = document.getElementById("course-bar");

  constructor(shell, notebooks, python) {
    Object.assign(this, { shell, notebooks, python });
    shell.currentChanged.connect(() => this.#show());
    setInterval(() => this.#show(), 250);
  }

  // Show one of the notices whenever this notebook is in front and idle. Null takes it away.
  tell(panel, notice) {
    this.#notices.set(panel, notice);
  }

  #stateOf(panel) {
    const { python } = this;
    if (!this.notebooks.has(panel)) return "closed";
    if (this.unsaved.has(panel)) return "unsaved";
    if (python.state !== "ready") return python.state;
    const kernel = python.kernelOf(panel);
    if (!kernel) return panel.sessionContext.kernelDisplayStatus === "unknown" ? "noKernel" : "starting";
    if (python.running && Date.now() - python.running.startedAt > SHORT_RUN) {
      if (python.running.kernel === kernel) return python.ignoresStop ? "stuck" : "running";
      if (python.isWaiting(kernel)) return python.running.kernel.isDisposed ? "starting" : "waiting";
    }
    return kernel.isSetUp ? "ready" : "starting";
  }

  #show() {
    const { python } = this;
    const panel = this.shell.currentWidget;
    const state = this.#stateOf(panel);
    const notice = state === "ready" ? this.#notices.get(panel) : null;
    const other = this.notebooks.find((panel) => python.kernelOf(panel) === python.running?.kernel);
    const words = MESSAGES[notice ?? state].replace("OTHER", () => other?.context.path ?? "a console");

    const status = this.#node.querySelector("[role=status]");
    if (status.textContent !== words) status.textContent = words;
    this.#node.dataset.state = state;
    this.#node.classList.toggle("notice", Boolean(notice));
    for (const button of this.#node.querySelectorAll("button")) button.disabled = state === "closed";
  }
}
