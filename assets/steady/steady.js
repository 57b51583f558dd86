// The steady-state page: the sliders, and clicks on the operating chart.
(() => {
  const { sedcore } = window;
  const ids = sedcore.ids.steady;
  const LOST_REPLY_MS = 2000;
  const MOST_CLICK_TRAVEL_PX = 6;
  let points = null;
  let pressed = null;
  let waiting = null;
  let pending = null;
  let dragged = null;

  const typed = (number, digits = 4) => String(Number(Number(number).toPrecision(digits)));

  // One request is out at a time: Dash drops a reply that a newer request overtakes, so a drag would show nothing.
  function slide() {
    waiting = null;
    if (!pending) return;
    const { field, value } = pending;
    pending = null;
    if (document.getElementById(field).value === value) return;
    waiting = setTimeout(slide, LOST_REPLY_MS);
    sedcore.set(field, { value });
  }

  document.addEventListener("input", (event) => {
    const field = event.target.closest("[data-slides]")?.dataset.slides;
    dragged = field;
    if (!field) return;
    pending = { field, value: typed(event.target.value) };
    if (!waiting) slide();
  });

  function place({ sliders }) {
    for (const [key, position] of Object.entries(sliders)) {
      if (ids.DUTY[key] !== dragged || !waiting) sedcore.set(ids.SLIDERS[key], position);
    }
    clearTimeout(waiting);
    slide();
  }

  function chart(drawn, positions) {
    if (!drawn) return window.dash_clientside.no_update;
    points = drawn.points;
    const { data, layout } = drawn.figure;
    return { data: [...data.slice(0, -1), { ...data.at(-1), ...positions?.point }], layout };
  }

  const setDuty = (feed, pump) =>
    sedcore.setAll({ [ids.DUTY.feed_solids]: { value: feed }, [ids.DUTY.underflow]: { value: pump } });

  function nearest(values, target) {
    const gaps = values.map((value) => Math.abs(value - target));
    return gaps.indexOf(Math.min(...gaps));
  }

  // Plotly's own click event needs a hover first, so it loses a tap, or a click that comes soon after a redraw.
  document.addEventListener("pointerdown", (event) => {
    pressed = event.button === 0 && event.target.matches(`#${ids.OPERATING_CHART} .nsewdrag`) ? event : null;
  }, true);

  document.addEventListener("pointerup", ({ clientX, clientY }) => {
    if (!pressed || Math.hypot(clientX - pressed.clientX, clientY - pressed.clientY) > MOST_CLICK_TRAVEL_PX) return;
    const plot = document.querySelector(`#${ids.OPERATING_CHART} .js-plotly-plot`);
    const { xaxis, yaxis } = plot._fullLayout;
    const box = plot.querySelector(".nsewdrag").getBoundingClientRect();
    const feed = points.feeds[nearest(points.feeds, yaxis.p2l(clientY - box.top))];
    const pump = feed * points.pumpPerFeed[nearest(points.densities, xaxis.p2l(clientX - box.left))];
    setDuty(typed(feed, 5), typed(pump, 5));
  }, true);

  sedcore.actions["steady-today"] = () => setDuty("", "");
  window.dash_clientside.steady = { place, chart };
})();
