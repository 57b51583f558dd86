// Shows the picture of the schedule or of the vessel, with an element for each handle. picture-gestures.js moves them.
//
// A picture has a `label`, a `hint`, a `height` and its `handles`; `draw()` gives its SVG, and `find(spot)` what is at a
// spot that no handle covers: a `handle` that a line there drags `only` one way, one that would be `added`, or a `remark`.
// `cells()` gives the text that the form would have for it, by path.
// A handle has coordinates `x` and `y` in the units shown, and the motions `across` and `up`, or null. `move(x, y)`
// changes the picture, `place()` and `words()` tell where it now is, and `action(x, y)` and `removal` are edits.
(() => {
  const { sedcore } = window;
  const { gettext } = sedcore;
  const ids = sedcore.ids.editor;
  // What the header, the form and the Run bar take of the window's height.
  const TAKEN_HEIGHT = 536;
  const HEIGHTS = { least: 220, most: 420 };
  // A taller picture would hide the table if it stayed in view.
  const MOST_SHARE_KEPT_IN_VIEW = 0.42;
  const MOST_HANDLES_IN_SIGHT = 60;

  let data = null;
  let view = null;
  let parts = null;
  let width = 0;
  let cellsAtRest = {};
  // Whether the picture shows something that the server has not yet sent.
  let isAhead = false;
  const elements = new Map();
  const readout = element("div", "readout", { hidden: true, ariaHidden: "true" });

  // Then a handle shows only while the hand or the focus is on it.
  const isCrowded = () => view.handles.length > MOST_HANDLES_IN_SIGHT;

  function element(tag, className, properties) {
    return Object.assign(document.createElement(tag), { className }, properties);
  }

  function mount(box) {
    const keys = gettext("Arrow keys move it, and with Shift further. Escape cancels, Delete removes it, and Page Up and Page Down go to its neighbours.");
    parts = {
      box,
      svg: sedcore.drawing.svg("svg", { "aria-hidden": "true" }),
      handles: element("div", "handles"),
      keys: element("span", "", { id: `${box.id}-keys`, hidden: true, textContent: keys }),
      remove: element("button", "button small remove-point", { hidden: true, tabIndex: -1, textContent: gettext("Remove point") }),
      hint: element("span", "picture-hint hint"),
      ghost: element("div", "handle ghost", { hidden: true }),
    };
    box.replaceChildren(...Object.values(parts).slice(1));
    document.body.append(readout);
    sedcore.gestures.listen(parts);
    new ResizeObserver(() => box.clientWidth && box.clientWidth !== width && requestAnimationFrame(() => (sedcore.gestures.cancel(), rebuild()))).observe(box);
  }

  function elementOf(handle) {
    if (!elements.has(handle.id)) elements.set(handle.id, element("div", "", { role: "slider" }));
    const made = elements.get(handle.id);
    made.className = `handle ${handle.shape}`;
    made.ariaLabel = handle.name;
    made.ariaOrientation = handle.up ? "vertical" : "horizontal";
    made.ariaValueMin = (handle.up ?? handle.across).reach.least;
    made.ariaValueMax = (handle.up ?? handle.across).reach.most;
    made.ariaValueNow = handle.up ? handle.y : handle.x;
    made.setAttribute("aria-describedby", parts.keys.id);
    made.dataset.handle = handle.id;
    made.style.color = handle.colour;
    return made;
  }

  // Elements are kept from one picture to the next, and so is the focus.
  function rebuild() {
    const { box } = parts;
    isAhead = false;
    showInForm({});
    box.hidden = !data;
    view = null;
    if (!data) return box.parentElement.style.removeProperty("--picture-room");
    width = box.clientWidth || width;
    if (!width) return;
    const room = sedcore.drawing.clamp(window.innerHeight - TAKEN_HEIGHT, HEIGHTS.least, HEIGHTS.most);
    view = sedcore.pictures[data.kind](structuredClone(data), width, room);
    cellsAtRest = view.cells();
    const focused = document.activeElement;
    const wanted = view.handles.map(elementOf);
    wanted.forEach((made, index) => (made.tabIndex = isCrowded() && index ? -1 : 0));
    for (const [id, made] of elements) if (!wanted.includes(made)) elements.delete(id);
    const present = [...parts.handles.children];
    if (wanted.length !== present.length || wanted.some((made, index) => made !== present[index])) parts.handles.replaceChildren(...wanted);
    box.ariaLabel = view.label;
    box.style.height = `${view.height}px`;
    box.classList.toggle("crowded", isCrowded());
    const isKeptInView = view.height < MOST_SHARE_KEPT_IN_VIEW * window.innerHeight;
    box.classList.toggle("kept-in-view", isKeptInView);
    // A field that takes the focus is scrolled clear of it.
    box.parentElement.style.setProperty("--picture-room", `${isKeptInView ? view.height : 0}px`);
    parts.hint.textContent = data.draggable ? view.hint : "";
    draw();
    keepHintClear();
    if (wanted.includes(focused)) focused.focus({ preventScroll: true });
    sedcore.gestures.showFocus();
  }

  function keepHintClear() {
    const title = parts.svg.querySelector(".panel-title");
    const touches = title && title.getBoundingClientRect().right + 12 > parts.hint.getBoundingClientRect().left;
    parts.hint.classList.toggle("under-title", Boolean(touches));
  }

  function put(made, handle) {
    const [x, y] = handle.place();
    made.style.translate = `${x}px ${y}px`;
  }

  // What has not changed is left alone, since text is dear to lay out.
  function draw(moved = view.handles) {
    const present = [...parts.svg.children];
    const wanted = view.draw();
    wanted.forEach((node, index) => {
      if (!present[index]) parts.svg.append(node);
      else if (!node.isEqualNode(present[index])) present[index].replaceWith(node);
    });
    present.slice(wanted.length).forEach((node) => node.remove());
    for (const handle of isCrowded() ? moved : view.handles) put(elements.get(handle.id), handle);
    for (const handle of moved) elements.get(handle.id).ariaValueText = handle.words();
  }

  function placeInForm(path) {
    const [, table, row, key] = path.match(/^(.*)\.(\d+)\.(\w+)$/) ?? [];
    return document.querySelector(table ? `[data-table="${table}"] [row-index="${row}"] [col-id="${key}"]` : `[data-path="${path}"] .entry`);
  }

  // The style sheet lays the text over each cell or field that has changed, so the form itself is left alone.
  function showInForm(cells) {
    for (const place of document.querySelectorAll(".editor [data-dragged]")) delete place.dataset.dragged;
    for (const [path, text] of Object.entries(cells)) {
      if (text !== cellsAtRest[path]) placeInForm(path)?.setAttribute("data-dragged", text);
    }
  }

  sedcore.picture = {
    // Takes the data in the server's reply to an edit, which is null if there is nothing to draw.
    show(next) {
      const box = document.getElementById(ids.PICTURE);
      if (parts?.box !== box) mount(box);
      if (JSON.stringify(next) === JSON.stringify(data) && (!isAhead || sedcore.gestures.isHolding())) return;
      sedcore.gestures.cancel();
      data = next;
      rebuild();
    },
    // Null while nothing can be dragged.
    view: () => (data?.draggable ? view : null),
    rebuild,
    elementOf: (id) => elements.get(id),
    move(handle, x, y) {
      isAhead = true;
      handle.move(x, y);
      draw(handle.isNew ? [] : [handle]);
      showInForm(view.cells());
    },
    // Marks the handle that the hand is at, which may be one that is not there yet.
    highlight(handle) {
      parts.handles.querySelector(".hot")?.classList.remove("hot");
      parts.ghost.hidden = !handle?.isNew;
      if (!handle) return;
      if (!handle.isNew) return void elements.get(handle.id).classList.add("hot");
      parts.ghost.style.color = handle.colour;
      put(parts.ghost, handle);
    },
    // Words above a point of the window, or none.
    say(words, [x, y] = [0, 0]) {
      readout.hidden = !words;
      if (!words) return;
      readout.textContent = words;
      const { offsetWidth, offsetHeight } = readout;
      const { clamp } = sedcore.drawing;
      readout.style.translate = `${Math.round(clamp(x - offsetWidth / 2, 4, innerWidth - offsetWidth - 4))}px ${Math.round(clamp(y - offsetHeight, 4, innerHeight - offsetHeight - 4))}px`;
    },
  };
})();
