// JupyterLite's kernel calls this in place of Pyodide's own loadPyodide.

import { allowInterrupts } from "./interrupts.js";

export async function loadPyodide({ packages, ...options }) {
  const official = await import(`${options.indexURL}pyodide.mjs`);
  const wanted = packages.filter((name) => name !== "jedi");
  const pyodide = await official.loadPyodide({ ...options, packages: wanted });
  // Pyodide only logs a download that fails.
  const plain = (name) => name.toLowerCase().replaceAll("_", "-");
  const loaded = Object.keys(pyodide.loadedPackages).map(plain);
  const missing = wanted.filter((name) => !loaded.includes(plain(name)));
  if (missing.length) throw new Error(`Could not download ${missing.join(", ")}.`);

  // The cache only saves time, so a browser that has none, or no room, goes without.
  const cache = await globalThis.caches?.open("tsedu bytecode").catch(() => null);
  const key = new URL("../lab/bytecode", options.lockFileURL);
  const kept = await cache?.match(key).then((found) => found?.arrayBuffer()).catch(() => null);
  const keep = (bytes) => void cache?.put(key, new Response(bytes)).catch(() => null);

  async function run(filename) {
    const source = await fetch(new URL(filename, import.meta.url));
    const globals = pyodide.toPy({ __name__: "builtins" }); // a dataclass needs a real module's name
    pyodide.runPython(await source.text(), { globals, filename });
    return globals;
  }
  (await run("startup.py")).get("start")(kept ?? new ArrayBuffer(0), keep);
  (await run("notebooks.py")).get("share")(allowInterrupts(pyodide));
  return pyodide;
}
