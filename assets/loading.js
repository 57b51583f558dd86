// Fetches the scripts and styles that the first screen does without; callbacks/shell/bundles.py lists them.
(() => {
  const { sedcore } = window;
  const RETRY_MS = 1500;
  // The kinds of chart that callbacks/shell/plotly_bundle.py keeps.
  const FLAT_TRACES = ["scatter", "heatmap"];
  const addresses = JSON.parse(document.getElementById("sedcore-bundles").textContent);
  const loading = {};

  // A file that does not come is asked for again, since the server may be restarting.
  function attach(address, resolve) {
    const isStyle = address.includes(".css");
    const tag = document.createElement(isStyle ? "link" : "script");
    Object.assign(tag, isStyle ? { rel: "stylesheet", href: address } : { src: address });
    tag.onload = () => resolve();
    tag.onerror = () => {
      tag.remove();
      setTimeout(attach, RETRY_MS, address, resolve);
    };
    document.head.append(tag);
  }

  const loadOnce = (address) => (loading[address] ??= new Promise((resolve) => attach(address, resolve)));

  // Plotly's script is deferred, and so has run by then.
  const started = new Promise((resolve) => document.addEventListener("DOMContentLoaded", resolve));

  // A place's script and styles, or "grid".
  sedcore.load = (name) => Promise.all([started, ...[addresses[`${name}.js`], addresses[`${name}.css`]].filter(Boolean).map(loadOnce)]);

  // Resolves once `Plotly` can draw this figure.
  sedcore.loadPlotly = async (figure) => {
    await started;
    if (figure.data.every(({ type = "scatter" }) => FLAT_TRACES.includes(type))) return;
    window.PlotlyLocales = sedcore.words.plotly; // the first Plotly took them
    await loadOnce(window._dashPlotlyJSURL);
  };
})();
