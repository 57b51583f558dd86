// The time cursor. It moves the key figures, the vessel, the profile and a line on the charts, without the server.
// It stands on the moment of the verdict until the user puts it somewhere, and then stays at that time from run to run.
(() => {
  const { sedcore } = window;
  const { charts } = sedcore;
  const ids = sedcore.ids.simulate;
  const PLAY_MS = 15000;
  const FLUX_PAUSE_MS = 150;
  // Not a Dash component, so that moving it costs the page nothing.
  const slider = Object.assign(document.createElement("input"), { id: ids.CURSOR, type: "range", min: 0, max: 1, step: 1 });
  let frames = null;
  let index = 0;
  let chosenSeconds = null;
  let shownDuty = null;
  let fluxTimer = null;
  let playing = null;
  let pending = null;

  function nearest(values, distance) {
    const distances = values.map(distance);
    return distances.indexOf(Math.min(...distances));
  }

  // A plain element, since moving a Plotly shape would redraw the whole chart.
  function placeLine(chart) {
    if (!chart || !frames) return;
    const { xaxis, _size: size } = chart._fullLayout;
    let line = chart.querySelector(":scope > .cursor-line");
    line ??= chart.appendChild(Object.assign(document.createElement("div"), { className: "cursor-line" }));
    const x = xaxis?.d2p?.(frames.times[index]);
    line.hidden = !(x >= -1 && x <= size.w + 1);
    Object.assign(line.style, { left: `${size.l + x}px`, top: `${size.t}px`, height: `${size.h}px` });
  }

  // The profile's or the vessel's figure, with the contents at the cursor. Any other stays as it is.
  function atCursor(id, figure) {
    if (id !== ids.PROFILE && id !== ids.VESSEL) return figure;
    const profile = frames.profiles[index];
    const contents = id === ids.PROFILE ? { x: profile } : { z: Array.from(profile, (u) => [u]) };
    return { ...figure, data: [{ ...figure.data[0], ...contents }, ...figure.data.slice(1)] };
  }

  function showReadings() {
    slider.value = index;
    slider.setAttribute("aria-valuetext", frames.labels[index]);
    document.getElementById(ids.CURSOR_TIME).textContent = frames.labels[index];
    document.querySelectorAll(`#${ids.TILES} .tile-value`).forEach((tile, reading) => {
      tile.textContent = frames.readings[reading]?.[index];
    });
    for (const id of [ids.ISO, ids.TRENDS]) placeLine(charts.element(id));
  }

  function draw() {
    pending = null;
    showReadings();
    for (const id of [ids.PROFILE, ids.VESSEL].filter(charts.figure)) charts.draw(id, atCursor(id, charts.figure(id)));
  }

  function askForFlux() {
    fluxTimer = null;
    if (frames.duties[index] === shownDuty) return;
    shownDuty = frames.duties[index];
    sedcore.live.refresh("flux");
  }

  function moveTo(frame) {
    if (!frames) return;
    index = Math.min(frame, frames.times.length - 1);
    chosenSeconds = frames.seconds[index];
    fluxTimer ??= setTimeout(askForFlux, FLUX_PAUSE_MS);
    pending ??= requestAnimationFrame(draw);
  }

  function jumpTo({ points: [{ x, xaxis }] }) {
    // The surface view has no such axis.
    if (xaxis && frames) moveTo(nearest(frames.times, (time) => Math.abs(xaxis.d2l(time) - xaxis.d2l(x))));
  }

  charts.onFirstDraw = (id, chart) => {
    if (id !== ids.ISO && id !== ids.TRENDS) return;
    chart.on("plotly_afterplot", () => placeLine(chart));
    chart.on("plotly_click", jumpTo);
    placeLine(chart);
  };

  function pause() {
    clearInterval(playing);
    playing = null;
    sedcore.set(ids.PLAY, { children: sedcore.gettext("Play") });
  }

  sedcore.actions.play = () => {
    if (playing) return pause();
    if (!frames) return;
    const last = frames.times.length - 1;
    const from = index >= last ? 0 : index;
    const started = performance.now();
    sedcore.set(ids.PLAY, { children: sedcore.gettext("Pause") });
    playing = setInterval(() => {
      const frame = Math.min(from + Math.floor(((performance.now() - started) / PLAY_MS) * last), last);
      moveTo(frame);
      if (frame === last) pause();
    }, 50);
  };
  slider.addEventListener("input", () => {
    if (playing) pause();
    moveTo(Number(slider.value));
  });

  sedcore.cursor = () => frames && { time: frames.seconds[index] };
  Object.assign(sedcore.cursor, {
    atCursor,
    chosenSeconds: () => chosenSeconds,
    release: () => (chosenSeconds = null),
    load(loaded) {
      if (playing) pause();
      frames = { ...loaded, profiles: charts.rowsOf(loaded.profiles) };
      index = chosenSeconds === null ? frames.opening : nearest(frames.seconds, (time) => Math.abs(time - chosenSeconds));
      shownDuty = frames.duties[index];
      slider.max = frames.times.length - 1;
      if (!slider.isConnected) document.getElementById(ids.CURSOR_PLACE).append(slider);
      showReadings();
    },
  });
})();
