// Draws the vessel to scale from the data of sedcore/editing/dragging/vessel_drawing.py, with its handles.
(() => {
  const { sedcore } = window;
  const { gettext } = sedcore;
  const { svg, line, text, pathThrough, clamp, roundStep, multiples, readable, typed, snap, distanceToSegment, nearest } = sedcore.drawing;
  const MARGIN = { left: 50, right: 14, top: 30, bottom: 44 };
  // How much wider and higher the vessel can be dragged before the drawing has to shrink.
  const ROOM_TO_GROW = 1.12;
  const LEAST_HEIGHT = 110;
  const FEEDWELL_SHARE = 0.13;
  const ON_THE_LINE = 9;
  const COLOURS = { wall: "var(--ink)", feed: "var(--action)" };

  sedcore.pictures.vessel = (data, width, room) => {
    const { points, unit, upright } = data;
    const rim = points.at(-1);
    const rowCount = points.length;
    const widest = () => Math.max(...points.map(({ diameter }) => diameter));
    const across = width - MARGIN.left - MARGIN.right;
    const up = clamp((across * rim.height) / widest(), LEAST_HEIGHT, room - MARGIN.top - MARGIN.bottom);
    const middle = MARGIN.left + across / 2;
    const floor = MARGIN.top + up;
    const fitting = () => Math.max(widest() / across, rim.height / up);
    const atRest = ROOM_TO_GROW * fitting();
    const feedAtRest = data.feed_height;
    let perPixel = atRest;
    const y = (height) => floor - height / perPixel;
    const placeOf = ({ height, diameter }, side = 1) => [middle + (side * diameter) / 2 / perPixel, y(height)];
    const length = (value) => `${readable(value)} ${unit}`;

    // A slim column is a few pixels wide, so its diameter goes in finer steps than the hand's.
    const diameterStep = Math.min(roundStep(3 * atRest), roundStep(widest() / 25));
    const heightStep = Math.min(roundStep(0.8 * atRest), roundStep(rim.height / 25));
    const inDiameter = (reach, side, marks) => ({ perPixel: 2 * side * atRest, step: diameterStep, keyStep: diameterStep, reach, marks });
    const inHeight = (reach, marks) => reach && { perPixel: atRest, step: heightStep, keyStep: heightStep, reach, marks };

    function nameOf(index) {
      if (index === 0 && !points[0].on_wall) return gettext("Outlet");
      if (index === points.length - 1) return gettext("Rim");
      return upright ? gettext("Foot of the wall") : gettext("Point {number} of the wall", { number: index + 1 });
    }

    function pointHandle(point, index, side = 1) {
      const { height, diameter } = point;
      const isNew = !points.includes(point);
      const name = isNew ? gettext("Point {number} of the wall", { number: index + 1 }) : nameOf(index);
      const neighbours = [points[index - 1], points[isNew ? index : index + 1]].filter(Boolean);
      return {
        id: `point-${index + 1}`,
        name,
        colour: COLOURS.wall,
        shape: "round",
        x: diameter,
        y: height,
        across: inDiameter(point.diameters, side, upright ? [] : neighbours.map((each) => each.diameter)),
        up: inHeight(point.heights, neighbours.map((each) => each.height)),
        isNew,
        place: () => placeOf(point, side),
        words: () => gettext("{name}: {diameter} across, at a height of {height}", { name, diameter: length(point.diameter), height: length(point.height) }),
        move(newDiameter, newHeight) {
          if (!points.includes(point)) points.splice(index, 0, point);
          point.height = newHeight;
          for (const each of point.on_wall ? points.filter(({ on_wall }) => on_wall) : [point]) each.diameter = newDiameter;
          if (feedAtRest !== null) data.feed_height = Math.min(feedAtRest, rim.height);
        },
        action: (newDiameter, newHeight) => ({
          ...(isNew ? { op: "add-point", point: index } : { op: "move-point", point: index, upright }),
          ...((isNew || newDiameter !== diameter) && { diameter: typed(newDiameter, unit) }),
          ...((isNew || newHeight !== height) && { height: typed(newHeight, unit) }),
        }),
        removal: point.removable && { op: "remove-point", point: index },
      };
    }

    const feedHandle = feedAtRest !== null && {
      id: "feed",
      name: gettext("Feed level"),
      colour: COLOURS.feed,
      shape: "round",
      x: 0,
      y: feedAtRest,
      across: null,
      up: inHeight({ least: 0, most: rim.height, open_below: true }),
      place: () => [middle, y(data.feed_height)],
      words: () => gettext("Feed: {height} above the outlet, {depth} below the weir", { height: length(data.feed_height), depth: length(Number((rim.height - data.feed_height).toFixed(7))) }),
      move: (_, height) => (data.feed_height = height),
      action: (_, height) => ({ op: "move-feed", height: typed(height, unit) }),
    };

    function diameterAt(height) {
      const above = Math.max(points.findIndex((point) => point.height >= height), 1);
      const [lower, upper] = [points[above - 1], points[above]];
      return lower.diameter + ((upper.diameter - lower.diameter) * (height - lower.height)) / (upper.height - lower.height || 1);
    }

    const feedLevel = () => [-1, 1].map((side) => placeOf({ height: data.feed_height, diameter: diameterAt(data.feed_height) }, side));

    function drawFeed() {
      if (data.feed_height === null) return [];
      const [[left, level], [right]] = feedLevel();
      const half = Math.max((FEEDWELL_SHARE * rim.diameter) / 2 / perPixel, 2);
      const label = text(left + (right - left > 120 ? 6 : -5), level + (right - left > 120 ? -3 : 4), right - left > 120 ? "start" : "end", gettext("Feed"));
      label.classList.add("feed");
      return [line(left, level, right, level, "feed-level"), ...[-half, half].map((offset) => line(middle + offset, level, middle + offset, y(rim.height) - 5, "feedwell")), label];
    }

    function draw() {
      perPixel = Math.max(atRest, fitting());
      const outline = pathThrough([...points.map((point) => placeOf(point, -1)).reverse(), ...points.map((point) => placeOf(point))]);
      const radius = (across / 2) * perPixel;
      const axis = floor + 8;
      return [
        ...multiples(roundStep(24 * perPixel), 0, up * perPixel).flatMap((height) => [
          line(MARGIN.left, y(height), MARGIN.left + across, y(height), "grid"),
          text(MARGIN.left - 7, y(height) + 4, "end", readable(height)),
        ]),
        ...multiples(roundStep(50 * perPixel), -radius, radius).flatMap((value) => [
          line(middle + value / perPixel, axis, middle + value / perPixel, axis + 3, "axis"),
          text(middle + value / perPixel, axis + 15, "middle", readable(Math.abs(value))),
        ]),
        line(MARGIN.left, MARGIN.top, MARGIN.left, axis, "axis"),
        line(MARGIN.left, axis, MARGIN.left + across, axis, "axis"),
        text(8, 16, "start", gettext("Height ({unit})", { unit })),
        text(middle, axis + 30, "middle", gettext("Radius ({unit})", { unit })),
        svg("path", { d: outline, class: "wall" }),
        ...drawFeed(),
      ];
    }

    function addedAt([, pixel], index, side) {
      const heights = { least: points[index - 1].height, most: points[index].height, open_below: true, open_above: true };
      const height = snap((floor - pixel) * perPixel, inHeight(heights));
      if (height === undefined) return null;
      const isStraight = points[index - 1].diameter === points[index].diameter;
      const diameters = { ...rim.diameters, least: 0 };
      const diameter = isStraight ? points[index].diameter : snap(diameterAt(height), inDiameter(diameters, side));
      return pointHandle({ height, diameter, heights, diameters }, index, side);
    }

    // The feed's line and an upright wall are dragged whole. Any other piece of the wall gets a new point.
    function find(spot) {
      const side = spot[0] < middle ? -1 : 1;
      const pieces = [...points.keys()].slice(1);
      const { item: index, distance } = nearest(pieces, (each) => distanceToSegment(spot, placeOf(points[each - 1], side), placeOf(points[each], side)));
      if (feedHandle && distanceToSegment(spot, ...feedLevel()) < Math.min(distance, ON_THE_LINE)) return { handle: feedHandle, only: "up" };
      if (distance > ON_THE_LINE) return {};
      const isWall = points[index - 1].on_wall && points[index].on_wall;
      return { handle: isWall ? pointHandle(points[index], index, side) : null, only: isWall ? "across" : null, added: addedAt(spot, index, side) };
    }

    function cells() {
      const feed = data.feed_height ?? 0;
      const [outlet] = points;
      const foot = points.find(({ on_wall }) => on_wall);
      const ofTank = () => ({
        "tank.diameter": rim.diameter,
        "tank.wall_height": rim.height - foot.height,
        "tank.floor_slope": (Math.atan2(foot.height, (rim.diameter - outlet.diameter) / 2) * 180) / Math.PI,
        "tank.outlet_diameter": foot.height && outlet.diameter,
        "tank.feedwell_depth": feed && rim.height - feed,
      });
      const rows = points.length > rowCount ? [] : points;
      const ofRows = rows.flatMap(({ height, diameter }, row) => [[`profile.${row}.height`, height], [`profile.${row}.diameter`, diameter]]);
      const values = upright ? Object.entries(ofTank()) : [["feed_height", feed], ...ofRows];
      return Object.fromEntries(values.map(([path, value]) => [`vessel.${path}`, readable(value)]));
    }

    return {
      label: gettext("Drawing of the vessel"),
      hint: gettext("Drag a point, or click the wall to add one"),
      height: floor + MARGIN.bottom,
      handles: data.draggable ? [...points.map((point, index) => pointHandle(point, index)), ...(feedHandle ? [feedHandle] : [])] : [],
      cells,
      draw,
      find,
    };
  };
})();
