// The time axis of the schedule's chart: time into the run, or the plant's clock if the scenario has a start.
(() => {
  const { sedcore } = window;
  const { multiples, readable, roundStep, tidy, typed } = sedcore.drawing;
  const HOUR = 3600;
  const DAY = 24 * HOUR;
  const CLOCK_STEPS = [60, 120, 300, 600, 900, 1800, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY];
  const WEEKDAYS_UP_TO = 6 * DAY;

  sedcore.scheduleClock = ({ start, end, time_unit: unit, seconds_per_unit: seconds }) => {
    const span = (time) => `${readable(time)} ${unit}`;
    // A run of a few minutes has too few clock times to tell its moments apart.
    if (start === null || end * seconds < HOUR / 2) {
      return {
        origin: 0,
        step: roundStep,
        span,
        moment: span,
        typed: (time) => typed(time, unit),
        ticks: (least) => multiples(roundStep(least * 0.7), 0, end).map((time) => [time, readable(time)]),
        title: sedcore.gettext("Time ({unit})", { unit }),
      };
    }
    const dateOf = (time) => new Date(60000 * Math.round((start + time * seconds) / 60));
    const part = (options) => {
      const format = new Intl.DateTimeFormat(document.documentElement.lang || "en", { timeZone: "UTC", ...options });
      return (time) => format.format(dateOf(time));
    };
    const month = part({ month: "short" });
    const day = end * seconds <= WEEKDAYS_UP_TO ? part({ weekday: "short" }) : (time) => `${dateOf(time).getUTCDate()} ${month(time)}`;
    const hour = (time) => dateOf(time).toISOString().slice(11, 16);
    const origin = -(start % DAY) / seconds;
    const step = (least) => (CLOCK_STEPS.find((each) => each >= least * seconds) ?? DAY * roundStep((least * seconds) / DAY)) / seconds;
    return {
      origin,
      step,
      span: (time) => span(Number(time.toPrecision(3))),
      moment: (time) => `${day(time)} ${hour(time)}`,
      // Ten minutes are no round number of hours.
      typed(time) {
        const whole = Math.round(time * seconds);
        if (Number.isInteger(tidy((100 * whole) / seconds))) return typed(whole / seconds, unit);
        return whole % 900 === 0 ? typed(whole / HOUR, "h") : whole % 60 === 0 ? typed(whole / 60, "min") : typed(whole, "s");
      },
      ticks: (least) => multiples(step(least * 0.7), 0, end, origin).map((time) => [time, hour(time) === "00:00" ? day(time) : hour(time)]),
      title: "",
    };
  };
})();
