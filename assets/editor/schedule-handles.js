// The handles of the schedule's chart: what each says, how it may move, and the action that a move comes to.
(() => {
  const { sedcore } = window;
  const { gettext } = sedcore;
  const { readable, roundStep, tidy, typed } = sedcore.drawing;
  const PIXELS_PER_TIME_STEP = 2;
  const PIXELS_PER_VALUE_STEP = 0.85;
  const KEY_STEPS_PER_VALUE = 100;

  // `frame` is the curve's panel as it is laid out, and `chart` has the clock and the scale of time.
  sedcore.scheduleHandles = (chart, frame, curve) => {
    const { clock, end } = chart;
    const { panel } = frame;
    const { key, name, colour } = curve;
    const typedValue = (value) => typed(value, panel.typed_unit);

    function words({ at, value, ramp, every, condition, waits }) {
      const facts = { name, condition, value: `${readable(value)} ${panel.unit}`, time: clock.moment(at), ramp: clock.span(ramp), every: clock.span(every ?? 0) };
      if (waits) return gettext("{name}: {value} when {condition}", facts);
      if (condition) return gettext("{name}: {value} when {condition}, or from {time}", facts);
      if (every && ramp) return gettext("{name}: to {value} over {ramp}, from {time} and every {every}", facts);
      if (every) return gettext("{name}: {value} from {time} and every {every}", facts);
      return ramp ? gettext("{name}: to {value} over {ramp}, from {time}", facts) : gettext("{name}: {value} from {time}", facts);
    }

    function inTime(reach) {
      const step = clock.step(chart.perPixel * PIXELS_PER_TIME_STEP);
      return reach && { perPixel: chart.perPixel, step, keyStep: step, origin: clock.origin, reach, marks: chart.starts };
    }

    // The keys go in finer steps than the hand, where a larger line sets the panel's scale.
    const valueStep = roundStep(frame.perPixel * PIXELS_PER_VALUE_STEP);
    const largest = Math.max(0, ...curve.steps.map(({ value }) => value));
    const keyStep = Math.min(valueStep, roundStep(largest / KEY_STEPS_PER_VALUE || valueStep));
    const inValue = { perPixel: frame.perPixel, step: valueStep, keyStep, reach: curve.values };

    // It stands where the step has reached its value.
    function stepHandle(step, number, isNew = false) {
      const { row, at, value } = step;
      return {
        id: `${key}-${number}`,
        name: gettext("{name}, point {number}", { name, number }),
        colour,
        shape: step.condition ? "diamond" : "round",
        x: at,
        y: value,
        across: inTime(step.times),
        up: inValue,
        isNew,
        place: () => [chart.x(Math.min(step.at + (step.waits ? 0 : step.ramp), end)), frame.y(step.value)],
        words: () => words(step),
        move(x, y) {
          if (!curve.steps.includes(step)) curve.steps.push(step);
          Object.assign(step, { at: x, value: y });
        },
        action(x, y) {
          if (row === null) return { op: "add-step", key, at: clock.typed(x), value: typedValue(y) };
          return { op: "move-step", row, key, ...(x !== at && { at: clock.typed(x) }), ...(y !== value && { value: typedValue(y) }) };
        },
        removal: step.removable && { op: "remove-step", row, key },
      };
    }

    // It stands where a ramp begins, and moves that while the ramp's end stays.
    function rampHandle(step, number) {
      const { row, at, ramp, times } = step;
      const rampEnd = at + ramp;
      return {
        id: `${key}-${number}-ramp`,
        name: gettext("{name}, start of the ramp to point {number}", { name, number }),
        colour,
        shape: "small",
        x: at,
        y: 0,
        across: inTime(rampEnd < times.most ? { ...times, most: rampEnd, open_above: true } : times),
        up: null,
        place: () => [chart.x(step.at), frame.y(chart.valueAt(key, step.at).value ?? step.value)],
        words: () => words(step),
        move: (x) => Object.assign(step, { at: x, ramp: tidy(rampEnd - x) }),
        action: (x) => ({ op: "move-step", row, key, at: clock.typed(x), ramp: clock.typed(rampEnd - x) }),
      };
    }

    const steps = curve.steps.filter(({ value, at }) => value !== null && at <= end);
    const ofStep = new Map(steps.map((step, index) => [step, stepHandle(step, index + 1)]));
    return {
      ofStep,
      all: steps.flatMap((step, index) => [...(step.ramp && step.times ? [rampHandle(step, index + 1)] : []), ofStep.get(step)]),
      // For a step that is not there yet, between those around `time`. Null if there is no room.
      added(time, value, keepsValue) {
        const starts = steps.filter(({ every, waits }) => !every && !waits).map(({ at }) => at);
        const earlier = starts.filter((at) => at <= time);
        const times = { least: Math.max(0, ...earlier), most: Math.min(end, ...starts.filter((at) => at > time)), open_below: true, open_above: true };
        const at = sedcore.drawing.snap(time, inTime(times));
        const level = keepsValue ? Number(value.toPrecision(5)) : null;
        const allowed = level > 0 || !curve.values.open_below ? level : null;
        const step = { row: null, at, value: allowed ?? sedcore.drawing.snap(value, inValue), ramp: 0, times, auto: false };
        return at === undefined ? null : stepHandle(step, steps.filter((other) => other.at <= at).length + 1, true);
      },
    };
  };
})();
