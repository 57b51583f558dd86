// The lines above Run: what the last edit did beyond what was asked, and unsaved work that something has replaced.
(() => {
  const { sedcore } = window;
  const { gettext } = sedcore;
  const ids = sedcore.ids.editor;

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
    setAside(names) {
      const lines = names.map((name, index) =>
        line(
          gettext("Unsaved “{name}” is set aside.", { name }),
          button(gettext("Bring it back"), { action: "bring-back", index }),
          button(gettext("Discard"), { action: "discard", index }),
        ),
      );
      draw(ids.SET_ASIDE, lines);
    },
  };

  // On an upright tablet the foot floats over the page, which must leave room to scroll clear of it.
  const footWatcher = new ResizeObserver(([{ target }]) => document.documentElement.style.setProperty("--foot", `${target.offsetHeight}px`));
  sedcore.notices.watchFoot = () => footWatcher.observe(document.querySelector(".editor-foot"));
})();
