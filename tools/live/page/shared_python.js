// The one Python that all the notebooks of a page share. It answers one request at a time.
// worker/notebooks.py is the other half: it gives each notebook its own variables.

const SECONDS_TO_STOP = 5;
const failure = (ename, evalue) => ({ status: "error", ename, evalue, traceback: [] });

export class SharedPython {
  state = "loading"; // or "ready", or "failed"
  kernels = new Map(); // each notebook's kernel, by its key
  running = null; // the request that Python is working on
  onLoss = () => {}; // called with each kernel that lost its variables when Python was replaced
  #waiting = [];
  #create;
  #started = null;

  // `create` is JupyterLite's own function that starts a Pyodide kernel.
  constructor(create) {
    this.#create = create;
  }

  // A promise of JupyterLite's kernel, once it is ready. The first call starts it.
  start() {
    if (this.#started) return this.#started;
    this.state = "loading";
    const sendMessage = (message) => this.#deliver(message);
    const options = { id: "shared", name: "python", location: "", sendMessage };
    this.#started = this.#create(options).then(async (pyodide) => {
      this.pyodide = pyodide;
      await pyodide.ready;
      return pyodide;
    });
    this.#started.then(
      () => {
        this.state = "ready";
        this.#runNext();
      },
      () => (this.state = "failed"),
    );
    return this.#started;
  }

  kernelOf(panel) {
    const id = panel?.sessionContext?.session?.kernel?.id;
    return [...this.kernels.values()].find((kernel) => kernel.id === id);
  }

  add(kernel) {
    if (this.state === "failed") this.#replace();
    this.kernels.set(kernel.key, kernel);
    this.start();
  }

  // The notebook was closed or restarted. Python frees its variables at the next request.
  remove(kernel) {
    this.kernels.delete(kernel.key);
    this.stop(kernel);
    const request = this.running;
    if (request?.kernel !== kernel) return;
    setTimeout(() => this.running === request && this.#replace(), 1000 * SECONDS_TO_STOP);
  }

  // Queue a Jupyter message, and give the content of its reply.
  ask(kernel, message) {
    return new Promise((resolve) => {
      this.#waiting.push({ kernel, message, resolve });
      this.#runNext();
    });
  }

  isWaiting(kernel) {
    return this.#waiting.some((request) => request.kernel === kernel);
  }

  // Cancel this notebook's waiting cell, and interrupt its running one.
  stop(kernel) {
    const isCancelled = (request) =>
      request.kernel === kernel &&
      (kernel.isDisposed || request.message.header.msg_type === "execute_request");
    for (const request of this.#waiting.filter(isCancelled)) {
      this.#waiting.splice(this.#waiting.indexOf(request), 1);
      request.resolve(failure("KeyboardInterrupt", "Stopped before it began."));
    }
    if (this.running?.kernel !== kernel) return;
    this.running.stoppedAt ??= Date.now();
    URL.revokeObjectURL(this.running.permit); // see worker/interrupts.js
  }

  get ignoresStop() {
    return Date.now() - this.running?.stoppedAt > 1000 * SECONDS_TO_STOP;
  }

  async #runNext() {
    if (this.state !== "ready" || this.running || !this.#waiting.length) return;
    const request = (this.running = this.#waiting.shift());
    const { kernel, message } = request;
    kernel.hasState = true;
    request.startedAt = Date.now();
    request.permit = URL.createObjectURL(new Blob());
    // Python copies the header into all that it sends back, which is how #deliver sorts it.
    const header = { ...message.header, notebook: kernel.key };
    const course = { folder: kernel.location, open: [...this.kernels.keys()], permit: request.permit };
    try {
      await this.pyodide.handleMessage({ ...message, header, course });
    } catch (error) {
      console.error(error); // Pyodide has crashed, as it may when it runs out of memory
      if (this.running === request) this.#replace();
    }
    if (this.running !== request) return;
    this.#finish(request.reply);
    this.#runNext();
  }

  #finish(reply) {
    URL.revokeObjectURL(this.running.permit);
    this.running.resolve(reply);
    this.running = null;
  }

  #deliver(message) {
    const type = message.header.msg_type;
    if (type === "status" || type === "execute_input") return; // each kernel sends its own
    if (message.channel === "shell") {
      if (this.running) this.running.reply = message.content;
    } else {
      this.kernels.get(message.parent_header.notebook)?.send(message);
    }
  }

  // End this Python, with every notebook's variables, and start another.
  #replace() {
    this.pyodide?.dispose();
    this.#started = null;
    if (this.running) this.#finish(failure("RuntimeError", "Python had to start again."));
    this.start();
    for (const kernel of [...this.kernels.values()]) {
      if (kernel.hasState) this.onLoss(kernel);
    }
  }
}
