// The lines that a schedule's steps make, so that the chart can follow the hand without the server. It draws what
// sedcore/solver/timeline.py does, and a browser test holds the two together.
(() => {
  const FEED_KEYS = ["feed_solids", "feed_flow", "top_concentration"];
  const RETURN_KEYS = ["return_flow", "return_ratio"];
  const POINTS_PER_RAMP = 4;

  const toSi = ({ size, bend }, value) => (size * value) / (1 - bend * value);
  const toShown = ({ size, bend }, si) => si / (size + bend * si);
  const steady = (value) => ({ origin: value, target: value, start: 0, end: 0 });
  const valueOf = ({ origin, target, start, end }, time) => (time >= end ? target : origin + ((target - origin) * (time - start)) / (end - start));
  const isLevelWith = ({ value, step, style }, other) => other?.value === value && other.step === step && other.style === style;

  // Each time that a step comes, in order.
  function occurrences(tracks, end) {
    const found = [];
    for (const track of tracks) {
      for (const step of track.curve.steps.filter(({ waits }) => !waits)) {
        const last = Math.min(end, step.until ?? end);
        const count = step.at > last ? 0 : 1 + Math.floor(step.every ? (last - step.at) / step.every + 1e-9 : 0);
        for (let index = 0; index < count; index++) found.push({ track, step, time: step.at + index * (step.every ?? 0) });
      }
    }
    return found.sort((one, other) => one.time - other.time || (one.step.row ?? -1) - (other.step.row ?? -1));
  }

  // By key, the points of each line. A point has its `time`, its `value` or null, the `step` in force, and a `style`:
  // "set" by that step, "derived" from it on another line, or left to a "loop".
  window.sedcore.scheduleLines = ({ panels, end }) => {
    const tracks = panels.flatMap((panel) =>
      panel.curves.map((curve) => ({ panel, curve, ramp: steady(toSi(panel, curve.before)), auto: curve.auto, step: null, points: [] })),
    );
    const byKey = Object.fromEntries(tracks.map((track) => [track.curve.key, track]));
    let feed = null;
    let returning = byKey.return_flow;

    // The return's other form.
    function otherReturn(key, time) {
      const influent = valueOf(byKey.influent.ramp, time);
      const held = valueOf(returning.ramp, time);
      return key === "return_flow" ? held * influent : influent > 0 ? held / influent : 0;
    }

    function siOf(track, time) {
      const { key } = track.curve;
      if (RETURN_KEYS.includes(key) && track !== returning) return otherReturn(key, time);
      if (!FEED_KEYS.includes(key) || track === feed) return valueOf(track.ramp, time);
      if (key === "top_concentration") return null;
      if (!feed || feed.curve.key === "top_concentration") return 0;
      const density = byKey.feed_concentration ? valueOf(byKey.feed_concentration.ramp, time) : 0;
      if (key === "feed_solids") return valueOf(feed.ramp, time) * density;
      return density > 0 ? valueOf(feed.ramp, time) / density : 0;
    }

    function plot(time) {
      for (const track of tracks) {
        const si = siOf(track, time);
        const { key } = track.curve;
        const source = FEED_KEYS.includes(key) ? feed : RETURN_KEYS.includes(key) ? returning : track;
        const derived = track !== source;
        const style = derived ? "derived" : track.auto ? "loop" : "set";
        const value = si === null ? null : toShown(track.panel, si);
        const point = { time, value, step: source?.step, style };
        const { points } = track;
        if (isLevelWith(point, points.at(-1)) && isLevelWith(point, points.at(-2))) points.at(-1).time = time;
        else points.push(point);
      }
    }

    function plotBetween(from, to) {
      plot(from);
      const rampEnds = tracks.map(({ ramp }) => Math.min(ramp.end, to)).filter((time) => time > from);
      let last = from;
      for (const corner of [...new Set(rampEnds)].sort((one, other) => one - other)) {
        for (let index = 1; index <= POINTS_PER_RAMP; index++) plot(last + ((corner - last) * index) / POINTS_PER_RAMP);
        last = corner;
      }
      plot(to);
    }

    let now = 0;
    for (const { track, step, time } of occurrences(tracks, end)) {
      if (time > now) plotBetween(now, time);
      else if (!time && track.step) plot(time); // an upset at time zero has a riser too
      now = time;
      track.auto = step.auto ?? track.auto;
      if (step.value === null) continue;
      const origin = siOf(track, time) ?? valueOf(track.ramp, time);
      track.ramp = { origin, target: toSi(track.panel, step.value), start: time, end: time + step.ramp };
      track.step = step;
      if (FEED_KEYS.includes(track.curve.key)) feed = track;
      if (RETURN_KEYS.includes(track.curve.key)) returning = track;
    }
    plotBetween(now, end);
    return Object.fromEntries(tracks.map(({ curve, points }) => [curve.key, points]));
  };
})();
