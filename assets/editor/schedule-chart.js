// Draws the schedule from the data of sedcore/editing/dragging/schedule_chart.py, and finds what is under the hand.
(() => {
  const { sedcore } = window;
  const { gettext } = sedcore;
  const { svg, line, text, pathThrough, clamp, roundStep, multiples, readable, distanceToSegment, nearest } = sedcore.drawing;
  const MARGIN = { left: 54, right: 14, top: 2, bottom: 20 };
  const TITLE_HEIGHT = 20;
  const LEAST_PANEL_HEIGHT = 48;
  // A level line needs less room than one that moves.
  const SHARE_IF_LEVEL = 0.55;
  const SHARE_IF_SEVERAL = 1.35;
  const TIME_LABEL_WIDTH = 64;
  const VALUE_LABEL_HEIGHT = 19;
  const TIME_TITLE_WIDTH = 70;
  const ON_THE_LINE = 6;

  function linesOf(data) {
    if (data.draggable) return sedcore.scheduleLines(data);
    const curves = data.panels.flatMap(({ curves }) => curves);
    return Object.fromEntries(curves.map(({ key, points }) => [key, points.map(([time, value]) => ({ time, value, style: "set" }))]));
  }

  function extent(panel, lines) {
    let low = Infinity;
    let high = 0;
    for (const { value } of panel.curves.flatMap(({ key, steps }) => [...lines[key], ...steps])) {
      if (value === null) continue;
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    return [Math.min(low, high), high];
  }

  // With room to drag into, even about a level line.
  function axisRange([low, high], usual) {
    if (!high) return [0, 2 * usual];
    const room = Math.max(0.1 * (high - low), (0.45 * high - (high - low)) / 2);
    return [Math.max(low - room, 0), high + room];
  }

  // Stretches of one style. Each takes the riser that leads to it.
  function stretches(points) {
    const found = [];
    points.forEach((point, index) => {
      const before = points[index - 1];
      if (point.value === null) return;
      const follows = Boolean(before) && before.value !== null;
      if (!follows || before.style !== point.style) found.push({ style: point.style, points: follows ? [before] : [] });
      found.at(-1).points.push(point);
    });
    return found;
  }

  function title({ curves, unit }, top) {
    const names = curves.flatMap(({ name, colour, dash }) => {
      const swatch = curves.length > 1 ? (dash ? "╌ " : "— ") : "";
      return [svg("tspan", { fill: colour }, swatch + name), "\u2002"];
    });
    const made = text(MARGIN.left, top - 6, "start", ...names.slice(0, -1), ` (${unit})`);
    made.classList.add("panel-title");
    return made;
  }

  sedcore.pictures.schedule = (data, width, room) => {
    const { end, panels } = data;
    const right = width - MARGIN.right;
    let lines = linesOf(data);
    const chart = {
      end,
      clock: sedcore.scheduleClock(data),
      perPixel: end / (right - MARGIN.left),
      x: (time) => MARGIN.left + time / chart.perPixel,
      starts: panels.flatMap(({ curves }) => curves.flatMap(({ steps }) => steps.filter(({ waits }) => !waits).map(({ at }) => at))),
      valueAt(key, time) {
        const points = lines[key];
        const next = points.findIndex((point) => point.time >= time);
        const [from, to] = [points[Math.max(next - 1, 0)], points.at(next)];
        if (from.value === null || to.value === null || to.time <= from.time) return to;
        return { ...to, value: from.value + ((to.value - from.value) * (time - from.time)) / (to.time - from.time) };
      },
    };

    const extents = panels.map((panel) => extent(panel, lines));
    const shares = extents.map(([low, high], index) => (high - low <= 1e-9 * high ? SHARE_IF_LEVEL : panels[index].curves.length > 1 ? SHARE_IF_SEVERAL : 1));
    const spare = room - MARGIN.top - MARGIN.bottom - TITLE_HEIGHT * panels.length;
    const fullHeight = Math.max(spare / shares.reduce((sum, share) => sum + share), LEAST_PANEL_HEIGHT);
    let bottom = MARGIN.top;
    const frames = panels.map((panel, index) => {
      const height = Math.floor(fullHeight * shares[index]);
      const [low, high] = axisRange(extents[index], panel.usual);
      bottom += TITLE_HEIGHT + height;
      const frame = { panel, top: bottom - height, bottom, height, low, high, atRest: [low, high], perPixel: (high - low) / height };
      frame.y = (value) => frame.bottom - (height * (value - frame.low)) / (frame.high - frame.low);
      return frame;
    });
    const handlesOf = new Map(frames.flatMap((frame) => frame.panel.curves.map((curve) => [curve, sedcore.scheduleHandles(chart, frame, curve)])));
    const placeOf = (frame, { time, value }) => [chart.x(time), frame.y(value)];

    function drawCurve(frame, { key, colour, dash, steps }) {
      const drawn = stretches(lines[key]).map(({ style, points }) =>
        svg("path", { d: pathThrough(points.map((point) => placeOf(frame, point))), class: `curve ${style}`, stroke: colour, "stroke-dasharray": dash, "data-key": key }),
      );
      const waiting = steps.filter(({ waits, value }) => waits && value !== null);
      const levels = waiting.map(({ at, value }) => svg("path", { d: `M${chart.x(at) - 16},${frame.y(value)}h32`, class: "curve waiting", stroke: colour }));
      return [...drawn, ...levels];
    }

    function drawPanel(frame, timeTicks) {
      // The axis gives way to a value that is dragged beyond it.
      const [low, high] = extent(frame.panel, lines);
      frame.low = Math.min(frame.atRest[0], low);
      frame.high = Math.max(frame.atRest[1], high);
      const step = roundStep(((frame.high - frame.low) * VALUE_LABEL_HEIGHT) / Math.max(frame.height, 2 * VALUE_LABEL_HEIGHT));
      const ticks = multiples(step, frame.low, frame.high);
      return [
        ...timeTicks.map(([time]) => line(chart.x(time), frame.top, chart.x(time), frame.bottom, "grid")),
        ...(ticks.length ? ticks : [high]).flatMap((value) => [
          line(MARGIN.left, frame.y(value), right, frame.y(value), "grid"),
          text(MARGIN.left - 7, frame.y(value) + 4, "end", readable(value)),
        ]),
        line(MARGIN.left, frame.top, MARGIN.left, frame.bottom, "axis"),
        title(frame.panel, frame.top),
        ...frame.panel.curves.flatMap((curve) => drawCurve(frame, curve)),
      ];
    }

    function draw() {
      lines = linesOf(data);
      const { clock } = chart;
      const ticks = clock.ticks(chart.perPixel * TIME_LABEL_WIDTH);
      const labelled = ticks.filter(([time]) => chart.x(time) < (clock.title ? width - TIME_TITLE_WIDTH : right - 4));
      return [
        line(MARGIN.left, bottom, right, bottom, "axis"),
        ...frames.flatMap((frame) => drawPanel(frame, ticks)),
        ...labelled.map(([time, label]) => text(chart.x(time), bottom + 15, "middle", label)),
        text(width - 4, bottom + 15, "end", clock.title),
      ];
    }

    // A line that follows from the feed's other lines is dragged by changing the feed in proportion.
    function findDerived(frame, { key, name }, time, isOnLine) {
      const { value, step } = chart.valueAt(key, time);
      const source = [...handlesOf.values()].find(({ ofStep }) => ofStep.has(step))?.ofStep.get(step);
      const shown = `${readable(Number((value ?? 0).toPrecision(3)))} ${frame.panel.unit}`;
      const remark = gettext("{name}: {value}, which follows from the feed's other lines", { name, value: shown });
      if (!isOnLine || !source || !value || !step.value) return { remark };
      return { remark, only: "up", handle: { ...source, up: { ...source.up, perPixel: (frame.perPixel * step.value) / value } } };
    }

    // A level is dragged up and down, and a riser from side to side. Elsewhere, the nearest line gets a new step.
    function find(spot) {
      const [x, y] = spot;
      const frame = frames.find(({ top, bottom }) => y >= top - ON_THE_LINE && y <= bottom + ON_THE_LINE);
      if (!frame || x < MARGIN.left || x > right) return {};
      const time = (x - MARGIN.left) * chart.perPixel;
      const segments = frame.panel.curves.flatMap((curve) => lines[curve.key].slice(1).map((to, index) => ({ curve, from: lines[curve.key][index], to })));
      const drawn = segments.filter(({ from, to }) => from.value !== null && to.value !== null);
      const { item: touched, distance } = nearest(drawn, ({ from, to }) => distanceToSegment(spot, placeOf(frame, from), placeOf(frame, to)));
      const isOnLine = distance <= ON_THE_LINE;
      const settable = frame.panel.curves.filter(({ key }) => chart.valueAt(key, time).style !== "derived");
      const curve = isOnLine ? touched.curve : nearest(settable, ({ key }) => Math.abs(frame.y(chart.valueAt(key, time).value) - y)).item;
      if (!settable.includes(curve)) return findDerived(frame, curve ?? frame.panel.curves[0], time, isOnLine);
      const { added, ofStep } = handlesOf.get(curve);
      if (!isOnLine) return { added: added(time, frame.low + (frame.bottom - clamp(y, frame.top, frame.bottom)) * frame.perPixel, false) };
      const handle = ofStep.get(touched.to.step);
      if (touched.from.time === touched.to.time) return { handle: handle?.across ? handle : null, only: "across" };
      return { handle, only: "up", added: added(time, chart.valueAt(curve.key, time).value, true) };
    }

    // A step that shares its row will leave it if it moves in time, so that row's time does not follow.
    function cells() {
      const steps = panels.flatMap(({ curves }) => curves.flatMap(({ key, steps }) => steps.map((step) => ({ key, ...step }))));
      const stepsInRow = {};
      for (const { row } of steps) stepsInRow[row] = (stepsInRow[row] ?? 0) + 1;
      const found = {};
      for (const { key, row, at, ramp, value, condition } of steps.filter((step) => step.row !== null && step.value !== null)) {
        const path = `operation.schedule.${row}`;
        found[`${path}.${key}`] = readable(value);
        if (stepsInRow[row] > 1 && !condition) continue;
        found[`${path}.ramp`] = readable(ramp);
        // Of the steps that a condition starts together, only the one in the hand has moved.
        if (!(`${path}.at` in found) || !chart.starts.includes(at)) found[`${path}.at`] = data.on_the_clock ? chart.clock.moment(at) : readable(at);
      }
      return found;
    }

    return {
      label: gettext("Chart of the schedule"),
      hint: gettext("Drag a point, or click to add one"),
      height: bottom + MARGIN.bottom,
      handles: [...handlesOf.values()].flatMap(({ all }) => all),
      cells,
      draw,
      find,
    };
  };
})();
