// The steady-state page: the sliders, and clicks on the operating chart.
(() => {
  const { sedcore } = window;
  const ids = sedcore.ids.steady;
  const PATIENCE_MS = 2000;
  const MOST_CLICK_TRAVEL_PX = 6;
  let points = null;
  let pressed = null;
  let sent = null;

  const typed = (number, digits = 4) => window.sedcore.local(String(Number(Number(number).toPrecision(digits))));

  // A slider types in its field, whose answer comes with the sliders' positions.
  const slides = sedcore.requestQueue({ reply: ids.POSITIONS }, {
    compose: (slide) => slide,
    patienceMs: PATIENCE_MS,
    deliver(request) {
      sent = request;
      const { field, value } = request;
      if (document.getElementById(field).value === value) slides.answered(request);
      else sedcore.set(field, { value });
    },
  });

  document.addEventListener("input", (event) => {
    const field = event.target.closest("[data-slides]")?.dataset.slides;
    if (!field) return;
    if (slides.waiting.at(-1)?.field === field) slides.waiting.pop();
    slides.add({ field, value: typed(event.target.value) });
  });

  function place({ sliders }) {
    const moving = slides.unanswered().map(({ field }) => field);
    for (const [key, position] of Object.entries(sliders)) {
      if (!moving.includes(ids.DUTY[key])) sedcore.set(ids.SLIDERS[key], position);
    }
    slides.answered(sent);
  }

  function chart(drawn, positions) {
    if (!drawn) return window.dash_clientside.no_update;
    points = drawn.points;
    const { data, layout } = drawn.figure;
    return { data: [...data.slice(0, -1), { ...data.at(-1), ...positions?.point }], layout };
  }

  const setDuty = (feed, pump) =>
    sedcore.setAll({ [ids.DUTY.feed_solids]: { value: feed }, [ids.DUTY.underflow]: { value: pump } });

  function feedPerPumpAt(density) {
    const { densities, feedPerPump } = points;
    const right = Math.max(1, densities.findIndex((each) => each >= Math.min(density, densities.at(-1))));
    const share = (density - densities[right - 1]) / (densities[right] - densities[right - 1]);
    return feedPerPump[right - 1] + share * (feedPerPump[right] - feedPerPump[right - 1]);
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
    // No finer than a click can mean.
    const feed = typed(yaxis.p2l(clientY - box.top), 3);
    const pump = feed / feedPerPumpAt(xaxis.p2l(clientX - box.left));
    if (feed > 0 && pump > 0) setDuty(feed, typed(pump));
  }, true);

  sedcore.actions["steady-today"] = () => setDuty("", "");
  window.dash_clientside.steady = { place, chart };
})();
