// Turns the mouse, a finger and the keys on the editor's picture into edits. A drag is one edit, made at its end; until
// then, the events sedcore:drag-start, drag-move and drag-end on the document tell the page what is under the hand.
(() => {
  const { sedcore } = window;
  const { gettext } = sedcore;
  const { nearest, snap } = sedcore.drawing;
  // In pixels. A hand that goes one way strays a little the other way, which must change nothing.
  const SLACK = { mouse: 4, touch: 8 };
  const GRASP = { mouse: 10, touch: 32 };
  const READOUT_LIFT = { mouse: 30, touch: 52 };
  const PULL_OF_A_MARK = 2;
  const KEY_PAUSE_MS = 700;
  const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

  let parts = null;
  // The pointer that is down, and the handle that is being moved, with where it now is.
  let press = null;
  let held = null;
  let keyPause = null;
  // The browser takes a focus that a script gives for one from the keyboard.
  let usesKeys = false;

  const tell = (name, detail) => document.dispatchEvent(new CustomEvent(`sedcore:drag-${name}`, { detail }));
  const handleById = (id) => sedcore.picture.view()?.handles.find((handle) => handle.id === id);
  const focusedHandle = () => handleById(document.activeElement.dataset?.handle);
  const handOf = ({ pointerType }) => (pointerType === "touch" ? "touch" : "mouse");
  const focus = (id) => sedcore.picture.elementOf(id)?.focus({ preventScroll: true });

  // A handle names a row by its number, so it must be of the draft as it stands.
  function whenCurrent(step) {
    sedcore.form.commit();
    if (!sedcore.isEditing()) return step();
    sedcore.whenSettled(() => setTimeout(() => whenCurrent(step)));
  }

  function moveTo(handle, x, y) {
    if (!held) tell("start");
    if (held?.x === x && held.y === y) return;
    held = { handle, x, y };
    sedcore.picture.move(handle, x, y);
    sedcore.picture.highlight(handle);
    tell("move", { action: handle.action(x, y) });
  }

  function letGo(keeps) {
    clearTimeout(keyPause);
    if (!held) return;
    const { handle, x, y } = held;
    held = null;
    const cancelled = !keeps || (!handle.isNew && x === handle.x && y === handle.y);
    if (cancelled) sedcore.picture.rebuild();
    else edit(handle, x, y);
    tell("end", { cancelled });
  }

  function edit(handle, x, y) {
    sedcore.edit(handle.action(x, y));
    if (handle.isNew) whenCurrent(() => document.activeElement.matches("body, .handle") && focus(handle.id));
  }

  function cancel() {
    if (held) press = null;
    letGo(false);
  }

  function remove() {
    const id = focusedHandle()?.id;
    letGo(true);
    whenCurrent(() => {
      const handle = handleById(id);
      if (!handle?.removal) return;
      focusNeighbour(handle, -1);
      sedcore.edit(handle.removal);
    });
  }

  function spotOf({ clientX, clientY }) {
    const { left, top } = parts.svg.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  // Handles may overlap, so it is the nearest that counts, and not the one on top.
  function aim(spot, hand, isOnHandle) {
    const view = sedcore.picture.view();
    if (!view) return {};
    const { item, distance } = nearest(view.handles, (handle) => Math.hypot(...handle.place().map((pixel, axis) => pixel - spot[axis])));
    return distance <= GRASP[hand] && (isOnHandle || hand === "mouse") ? { handle: item } : view.find(spot);
  }

  function hover(event) {
    const { handle, only, added, remark } = aim(spotOf(event), "mouse");
    const ways = only ?? (handle && !(handle.across && handle.up) ? (handle.up ? "up" : "across") : null);
    parts.box.style.cursor = handle ? ({ up: "ns-resize", across: "ew-resize" }[ways] ?? "move") : added ? "copy" : "";
    sedcore.picture.highlight(handle ?? added);
    const words = remark ?? handle?.words() ?? (added && gettext("Click to add. {point}", { point: added.words() }));
    sedcore.picture.say(words, [event.clientX, event.clientY - READOUT_LIFT.mouse]);
  }

  function along(motion, start, pixels, isLoose) {
    if (!motion || !isLoose || Math.abs(pixels) < PULL_OF_A_MARK) return start;
    const wanted = start + pixels * motion.perPixel;
    const { least, most } = motion.reach;
    const marks = (motion.marks ?? []).filter((mark) => mark > least && mark < most);
    const { item, distance } = nearest(marks, (mark) => Math.abs((mark - wanted) / motion.perPixel));
    return distance <= PULL_OF_A_MARK ? item : (snap(wanted, motion) ?? start);
  }

  function follow({ target, from, to, hand, loose, canDrag }) {
    const handle = target.handle ?? target.added;
    const pixels = { across: to[0] - from[0], up: from[1] - to[1] };
    for (const way of ["across", "up"]) loose[way] ||= Math.abs(pixels[way]) > SLACK[hand];
    if (!handle || !canDrag) return;
    if (loose.across || loose.up) {
      const isFree = (way) => loose[way] && (!target.handle || (target.only ?? way) === way);
      moveTo(handle, along(handle.across, handle.x, pixels.across, isFree("across")), along(handle.up, handle.y, pixels.up, isFree("up")));
    }
    sedcore.picture.say(handle.words(), [to[0], to[1] - READOUT_LIFT[hand]]);
  }

  function release({ target: { handle, added, remark }, loose, to, hand }) {
    const isClick = !loose.across && !loose.up;
    letGo(true);
    if (isClick && added) {
      sedcore.picture.move(added, added.x, added.y);
      sedcore.picture.highlight(added);
      edit(added, added.x, added.y);
    }
    if (isClick) showFocus();
    sedcore.picture.say(isClick && (remark ?? (handle ?? added)?.words()), [to[0], to[1] - READOUT_LIFT[hand]]);
  }

  function pointerDown(event) {
    if (event.button || !event.isPrimary || event.target === parts.remove || !sedcore.picture.view()) return;
    letGo(true);
    const spot = spotOf(event);
    const hand = handOf(event);
    const isOnHandle = Boolean(event.target.dataset.handle);
    const from = [event.clientX, event.clientY];
    // A finger drags handles only: anywhere else it scrolls the panel.
    const pressed = { pointer: event.pointerId, hand, from, to: from, loose: {}, canDrag: isOnHandle || hand === "mouse" };
    press = pressed;
    parts.box.setPointerCapture(event.pointerId);
    whenCurrent(() => {
      if (press !== pressed && !pressed.isReleased) return;
      pressed.target = aim(spot, hand, isOnHandle);
      if (pressed.target.handle) focus(pressed.target.handle.id);
      else if (pressed.canDrag || pressed.isReleased) document.activeElement.blur();
      follow(pressed);
      if (pressed.isReleased) release(pressed);
    });
  }

  function pointerMove(event) {
    if (press?.pointer === event.pointerId) {
      press.to = [event.clientX, event.clientY];
      if (press.target) follow(press);
    } else if (!held && !event.buttons && handOf(event) === "mouse" && event.target !== parts.remove && !sedcore.isEditing()) hover(event);
  }

  function pointerUp(event) {
    if (press?.pointer !== event.pointerId) return;
    const pressed = press;
    press = null;
    pressed.isReleased = true;
    if (pressed.target) release(pressed);
  }

  function pointerLost() {
    press = null;
    letGo(false);
    rest();
  }

  function rest() {
    if (held) return;
    sedcore.picture.highlight(null);
    sedcore.picture.say("");
  }

  function nudge(id, [across, up], stride) {
    const handle = held?.handle ?? handleById(id);
    if (handle?.id !== id) return;
    const next = (motion, value, way) => (motion && way ? (snap(value + way * (stride - 0.49) * motion.keyStep, { ...motion, step: motion.keyStep }) ?? value) : value);
    const { x, y } = held ?? handle;
    moveTo(handle, next(handle.across, x, across), next(handle.up, y, up));
    sedcore.picture.elementOf(id).ariaValueNow = handle.up ? held.y : held.x;
    showFocus();
    clearTimeout(keyPause);
    keyPause = setTimeout(() => letGo(true), KEY_PAUSE_MS);
  }

  function focusNeighbour(handle, way) {
    const { handles } = sedcore.picture.view();
    focus(handles[handles.indexOf(handle) + way]?.id);
  }

  function keyDown(event) {
    const handle = focusedHandle();
    if (!handle || press) return;
    const { key, shiftKey } = event;
    // Undo and Run act on what the keys have done so far.
    if (event.ctrlKey || event.metaKey || event.altKey || key === "Enter") return letGo(true);
    if (key in ARROWS) whenCurrent(() => nudge(handle.id, ARROWS[key], shiftKey ? 10 : 1));
    else if (key === "Delete" || key === "Backspace") remove();
    else if (key === "PageUp" || key === "PageDown") focusNeighbour(handle, key === "PageUp" ? -1 : 1);
    else return;
    event.preventDefault();
  }

  // The handle with the focus can be removed, and says where it is to somebody who came by the keyboard.
  function showFocus() {
    const handle = focusedHandle();
    parts.box.classList.toggle("by-keys", usesKeys);
    if (press) return;
    parts.remove.hidden = !handle?.removal;
    if (!handle || !usesKeys) return rest();
    const { left, top } = parts.svg.getBoundingClientRect();
    const [x, y] = handle.place();
    sedcore.picture.say(handle.words(), [left + x, top + y - READOUT_LIFT.mouse]);
  }

  function listen(mounted) {
    parts = mounted;
    const listeners = {
      pointerdown: pointerDown,
      pointermove: pointerMove,
      pointerup: pointerUp,
      pointercancel: pointerLost,
      pointerleave: (event) => handOf(event) === "mouse" && rest(),
      // The focus goes to the nearest handle, and stays there while Remove point is pressed.
      mousedown: (event) => event.preventDefault(),
      contextmenu: (event) => press && event.preventDefault(),
      keydown: keyDown,
      focusin: showFocus,
      focusout() {
        if (!press) letGo(true);
        setTimeout(showFocus);
      },
    };
    for (const [type, listener] of Object.entries(listeners)) parts.box.addEventListener(type, listener);
    parts.remove.addEventListener("click", remove);
  }

  document.addEventListener("keydown", ({ key }) => {
    usesKeys = true;
    if (key === "Escape" && parts) pointerLost();
  }, true);
  document.addEventListener("pointerdown", () => {
    usesKeys = false;
    if (parts) rest();
  }, true);
  document.addEventListener("scroll", () => parts && rest(), true);
  sedcore.gestures = { listen, cancel, showFocus, isHolding: () => Boolean(held) };
})();
