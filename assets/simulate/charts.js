// Draws the results' charts straight into the page, and keeps each one's zoom from one run to the next.
(() => {
  const { sedcore } = window;
  // By id: the `element` that Plotly draws in, its `figure`, the `zoom` by axis, and the `subject` that it is for.
  const charts = new Map();

  // Undoes `_sheet` of sedcore/figures/runs/packing.py.
  function rowsOf({ sheet, columns, top, steps }) {
    const text = atob(sheet);
    const values = new Float32Array(text.length / 2);
    const above = new Int16Array(columns);
    const rows = [];
    for (let start = 0; start < values.length; start += columns) {
      let change = 0;
      for (let column = 0; column < columns; column++) {
        const byte = 2 * (start + column);
        change += text.charCodeAt(byte) | (text.charCodeAt(byte + 1) << 8);
        above[column] += change;
        const share = above[column] / steps;
        values[start + column] = top * share * share;
      }
      rows.push(values.subarray(start, start + columns));
    }
    return rows;
  }

  const resizes = new ResizeObserver((changes) => {
    for (const { target, contentRect } of changes) {
      const chart = charts.get(target.id);
      if (contentRect.width && Math.abs(contentRect.width - chart.width) >= 1) {
        chart.width = contentRect.width;
        render(chart);
      }
    }
  });

  function mount(id) {
    const box = document.getElementById(id);
    const element = box.appendChild(document.createElement("div"));
    const config = JSON.parse(box.dataset.config);
    charts.set(id, { id, element, config, zoom: {}, width: box.clientWidth, height: parseFloat(box.style.height) });
    resizes.observe(box);
    return charts.get(id);
  }

  // A drag reports the ends of a range one by one. Anything else that touches a range is a reset.
  function noteZoom(chart, changes) {
    const keys = Object.keys(changes);
    const zoomed = keys.filter((key) => /\.range\[\d\]$/.test(key)).map((key) => key.split(".")[0]);
    for (const axis of zoomed) chart.zoom[axis] = [...chart.element.layout[axis].range];
    if (!keys.some((key) => /\.(autorange|range)$/.test(key))) return;
    chart.zoom = {};
    render(chart);
  }

  function render(chart) {
    const { id, element, figure, config, zoom, width, height, subject } = chart;
    if (!width || !figure) return;
    // Plotly writes into the layout that it is given.
    const layout = { ...structuredClone(figure.layout), width, height, uirevision: subject };
    for (const [axis, range] of Object.entries(zoom)) layout[axis] &&= { ...layout[axis], range: [...range] };
    const isNew = !element.on;
    // Plotly is slow to compare settings, and to guess an axis's type.
    for (const [name, axis] of Object.entries(layout)) if (/^[xy]axis/.test(name)) axis.type ??= "linear";
    Plotly.react(element, figure.data, layout, isNew ? config : undefined);
    if (!isNew) return;
    element.on("plotly_relayout", (changes) => noteZoom(chart, changes));
    sedcore.charts.onFirstDraw(id, element);
  }

  // A zoom means nothing on other quantities or units.
  function subjectOf({ layout }) {
    const titles = layout.annotations?.filter(({ xref }) => xref === "paper").map(({ text }) => text);
    return JSON.stringify([layout.xaxis?.type, layout.xaxis?.title?.text, layout.yaxis?.title?.text, titles]);
  }

  sedcore.charts = {
    rowsOf,
    onFirstDraw: () => {},
    element: (id) => (charts.get(id)?.element._fullLayout ? charts.get(id).element : null),
    figure: (id) => charts.get(id)?.figure,
    forgetZoom: () => charts.forEach((chart) => (chart.zoom = {})),
    // Once `sedcore.loadPlotly` is done.
    draw(id, figure) {
      const chart = charts.get(id) ?? mount(id);
      for (const trace of figure.data) if (trace.z?.sheet) trace.z = rowsOf(trace.z);
      const subject = subjectOf(figure);
      if (subject !== chart.subject) chart.zoom = {};
      Object.assign(chart, { figure, subject });
      render(chart);
    },
  };
})();
