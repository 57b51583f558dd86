// The time cursor. It moves the key figures, the vessel, the profile and a line on the charts, without the server.
(() => {
  const { sedcore } = window;
  const ids = sedcore.ids.simulate;
  const PLAY_MS = 15000;
  const FLUX_PAUSE_MS = 150;
  let frames = null;
  let profiles = null;
  let index = 0;
  let shownDuty = null;
  let fluxTimer = null;
  let playing = null;

  const plot = (id) => {
    const element = document.querySelector(`#${id} .js-plotly-plot`);
    return element?._fullLayout ? element : null;
  };

  // A plain element, since moving a Plotly shape would redraw the whole chart.
  function placeLine(chart) {
    const { xaxis, _size: size } = chart._fullLayout;
    let line = chart.querySelector(":scope > .cursor-line");
    line ??= chart.appendChild(Object.assign(document.createElement("div"), { className: "cursor-line" }));
    const x = xaxis?.d2p?.(frames.times[index]);
    line.hidden = !(x >= -1 && x <= size.w + 1);
    Object.assign(line.style, { left: `${size.l + x}px`, top: `${size.t}px`, height: `${size.h}px` });
  }

  function showProfile(chart, key, shape) {
    const nodes = profiles.length / frames.times.length;
    const profile = profiles.subarray(index * nodes, (index + 1) * nodes);
    // The server draws the last frame.
    const drawn = chart.data[0]?.meta ?? frames.times.length - 1;
    if (chart.data.length && drawn !== index) Plotly.restyle(chart, { [key]: [Array.from(profile, shape)], meta: index }, 0);
  }

  function jumpTo({ points: [{ x, xaxis }] }) {
    if (!xaxis) return; // the surface view has none
    const distances = frames.times.map((time) => Math.abs(xaxis.d2l(time) - xaxis.d2l(x)));
    sedcore.set(ids.CURSOR, { value: distances.indexOf(Math.min(...distances)) });
  }

  function draw() {
    if (!frames) return;
    document.getElementById(ids.CURSOR_TIME).textContent = frames.labels[index];
    document.querySelectorAll(`#${ids.TILES} .tile-value`).forEach((tile, reading) => {
      tile.textContent = frames.readings[reading]?.[index];
    });
    for (const id of [ids.ISO, ids.TRENDS, ids.PROFILE, ids.VESSEL]) {
      const chart = plot(id);
      if (!chart) continue;
      if (!chart.followsCursor) {
        chart.followsCursor = true;
        chart.on("plotly_afterplot", drawSoon);
        if (id === ids.ISO || id === ids.TRENDS) chart.on("plotly_click", jumpTo);
      }
      if (id === ids.PROFILE) showProfile(chart, "x", (u) => u);
      else if (id === ids.VESSEL) showProfile(chart, "z", (u) => [u]);
      else placeLine(chart);
    }
  }

  let pending = null;
  function drawSoon() {
    pending ??= requestAnimationFrame(() => ((pending = null), draw()));
  }
  const drawnOn = `#${ids.TILES}, #${ids.RESULTS} .js-plotly-plot, #${ids.RESULTS} .dash-graph`;
  new MutationObserver((changes) => {
    // A chart or the tiles have just been mounted.
    if (changes.some(({ target }) => target.matches?.(drawnOn))) drawSoon();
  }).observe(document.documentElement, { subtree: true, childList: true });

  function askForFlux() {
    fluxTimer = null;
    if (frames.duties[index] === shownDuty) return;
    shownDuty = frames.duties[index];
    sedcore.set(ids.FLUX_TIME, { data: { time: frames.seconds[index], at: Date.now() } });
  }

  function pause() {
    clearInterval(playing);
    playing = null;
    sedcore.set(ids.PLAY, { children: sedcore.gettext("Play") });
  }

  sedcore.actions.play = () => {
    if (playing) return pause();
    const last = frames.times.length - 1;
    const from = index >= last ? 0 : index;
    const started = performance.now();
    sedcore.set(ids.PLAY, { children: sedcore.gettext("Pause") });
    playing = setInterval(() => {
      const value = Math.min(from + Math.floor(((performance.now() - started) / PLAY_MS) * last), last);
      sedcore.set(ids.CURSOR, { value });
      if (value === last) pause();
    }, 50);
  };
  document.addEventListener("input", ({ target }) => target.id === ids.CURSOR && playing && pause());

  sedcore.cursor = () => frames && { job: frames.job, time: frames.seconds[index] };
  window.dash_clientside.cursor = {
    show({ updates, frames: loaded }) {
      sedcore.setChanged(updates);
      if (!loaded) return;
      if (playing) pause();
      const last = loaded.times.length - 1;
      index = loaded.job.id === frames?.job.id ? index : loaded.opening;
      frames = loaded;
      const text = atob(loaded.profiles);
      const bytes = new Uint8Array(text.length);
      for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
      profiles = new Float32Array(bytes.buffer);
      shownDuty = loaded.duties[loaded.opening];
      sedcore.setChanged({ [ids.CURSOR]: { max: last, value: index } });
      askForFlux();
      drawSoon();
    },
    move(value) {
      if (!frames) return;
      index = Math.min(Number(value), frames.times.length - 1);
      fluxTimer ??= setTimeout(askForFlux, FLUX_PAUSE_MS);
      drawSoon();
    },
  };
})();
