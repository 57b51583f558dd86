// What the editor's two pictures share: SVG, round numbers and axes.
(() => {
  const { sedcore } = window;

  function svg(tag, attributes = {}, ...children) {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.append(...children);
    return made;
  }

  const line = (x1, y1, x2, y2, className) => svg("line", { x1, y1, x2, y2, class: className });
  const text = (x, y, anchor, ...words) => svg("text", { x, y, "text-anchor": anchor }, ...words);
  const toTenths = (pixels) => Math.round(10 * pixels) / 10;
  const pathThrough = (points) => `M${points.map(([x, y]) => `${toTenths(x)},${toTenths(y)}`).join("L")}`;
  const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

  // Without the round-off of a sum of steps.
  const tidy = (number) => Number(number.toPrecision(10));

  // The first of 1, 2, 5, 10, 20 and so on that is at least this large.
  function roundStep(least) {
    const power = 10 ** Math.floor(Math.log10(least));
    return tidy(power * [1, 2, 5, 10].find((factor) => factor * power >= least * (1 - 1e-9)));
  }

  // The multiples of a step, counted from `origin`, that lie between two values.
  function multiples(step, from, to, origin = 0) {
    const first = Math.ceil((from - origin) / step - 1e-9);
    const count = Math.floor((to - origin) / step + 1e-9) - first + 1;
    return Array.from({ length: Math.max(count, 0) }, (_, index) => tidy(origin + (first + index) * step));
  }

  // As a cell takes it.
  function typed(number, unit) {
    const digits = number && Math.abs(number) < 1e-3 ? tidy(number).toExponential() : String(tidy(number));
    return `${digits} ${unit}`.trim();
  }

  // For reading, as in sedcore/model/quantities/numbers.py: a space between thousands from five digits on.
  function readable(number) {
    const size = Math.abs(number);
    if (size >= 1e7) return Number(number.toPrecision(5)).toExponential().replace("+", "");
    if (size >= 1e4) return String(Math.round(number)).replace(/\B(?=(\d{3})+$)/g, "\u00a0");
    return window.sedcore.local(typed(Number(number.toPrecision(5)), ""));
  }

  // The round value nearest to `wanted` that a coordinate may take. A `motion` has its `step`, counted from `origin`,
  // and its `reach`, as in sedcore/editing/dragging/reach.py. It is undefined if no round value is within reach.
  function snap(wanted, { step, origin = 0, reach }) {
    const count = (value) => (value - origin) / step;
    const least = reach.open_below ? tidy(origin + step * (Math.floor(count(reach.least) + 1e-6) + 1)) : reach.least;
    const most = reach.open_above ? tidy(origin + step * (Math.ceil(count(reach.most) - 1e-6) - 1)) : reach.most;
    return least <= most ? clamp(tidy(origin + step * Math.round(count(wanted))), least, most) : undefined;
  }

  function distanceToSegment([x, y], [x1, y1], [x2, y2]) {
    const share = clamp(((x - x1) * (x2 - x1) + (y - y1) * (y2 - y1)) / ((x2 - x1) ** 2 + (y2 - y1) ** 2 || 1), 0, 1);
    return Math.hypot(x - x1 - share * (x2 - x1), y - y1 - share * (y2 - y1));
  }

  // The item for which `distance` is least, with that distance.
  function nearest(items, distance) {
    let found = { item: null, distance: Infinity };
    for (const item of items) {
      const apart = distance(item);
      if (apart < found.distance) found = { item, distance: apart };
    }
    return found;
  }

  sedcore.drawing = { svg, line, text, pathThrough, clamp, tidy, roundStep, multiples, typed, readable, snap, distanceToSegment, nearest };
  // By kind: a function from the server's data and the room for it to a picture, as picture.js describes one.
  sedcore.pictures = {};
})();
