// JupyterLite loads this as it loads any prebuilt extension. It is written by hand, so that
// the course needs no bundler: `init` receives JupyterLab's modules, and `get` gives our plugin.
{
  const plugin = new URL("plugin.js", document.currentScript.src);
  const container = {
    firstAddress: location.href, // JupyterLite's router soon rewrites it
    init(modules) {
      container.modules = modules;
    },
    async get() {
      const exports = await import(plugin);
      return () => ({ __esModule: true, default: exports.default });
    },
  };
  (window._JUPYTERLAB ??= {}).tsedu = container;
}
