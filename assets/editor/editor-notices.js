// The lines above Run: what the last edit did beyond what was asked, and unsaved work that something has replaced.
(() => {
  const { sedcore } = window;
  const { gettext } = sedcore;
  const ids = sedcore.ids.editor;
  let asideNames = [];
  let listsAll = false;

  function button(textContent, dataset, title = "") {
    const made = Object.assign(document.createElement("button"), { className: "button small", textContent, title });
    Object.assign(made.dataset, dataset);
    return made;
  }

  function line(textContent, ...buttons) {
    const made = Object.assign(document.createElement("div"), { className: "editor-notice" });
    made.append(Object.assign(document.createElement("span"), { textContent }), ...buttons);
    return made;
  }

  // Lines that are the same are left alone: a button that is replaced while it is pressed loses its click.
  function draw(id, lines) {
    const place = document.getElementById(id);
    if (place.innerHTML !== lines.map((each) => each.outerHTML).join("")) place.replaceChildren(...lines);
  }

  sedcore.notices = {
    notes(texts, undoable) {
      const buttons = undoable ? [button(gettext("Undo that"), { action: "undo" })] : [];
      draw(ids.NOTES, texts.length ? [line(texts.join(" "), ...buttons)] : []);
    },
    // Only the latest is listed until the others are asked for, since the lines take their room from the picture.
    setAside(names) {
      asideNames = names;
      listsAll &&= names.length > 1;
      const lines = names.slice(0, listsAll ? undefined : 1).map((name, index) => {
        const words = gettext("Unsaved “{name}” is set aside.", { name });
        const made = line(words, button(gettext("Bring it back"), { action: "bring-back", index }), button(gettext("Discard"), { action: "discard", index }));
        made.firstChild.title = words;
        return made;
      });
      if (names.length > 1) {
        const toggle = button(listsAll ? gettext("Fewer") : gettext("{count} more", { count: names.length - 1 }), { action: "list-aside" });
        toggle.ariaExpanded = listsAll;
        lines[0].append(toggle);
      }
      draw(ids.SET_ASIDE, lines);
    },
  };

  sedcore.actions["list-aside"] = () => {
    listsAll = !listsAll;
    sedcore.notices.setAside(asideNames);
    document.querySelector('[data-action="list-aside"]').focus();
  };

  // On an upright tablet the foot floats over the page, which must leave room to scroll clear of it.
  const footWatcher = new ResizeObserver(([{ target }]) => document.documentElement.style.setProperty("--foot", `${target.offsetHeight}px`));
  sedcore.notices.watchFoot = () => footWatcher.observe(document.querySelector(".editor-foot"));
})();
