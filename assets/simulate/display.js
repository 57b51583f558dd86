// Puts the parts of a run on the page, and says when they are not the answer to the present inputs.
(() => {
  const { sedcore } = window;
  const { charts, gettext, nodesOf } = sedcore;
  const ids = sedcore.ids.simulate;
  const byId = (id) => document.getElementById(id);
  // What has come but is not on the page yet, by id. The newest replaces what is waiting.
  const waiting = new Map();
  let isDrawing = false;
  let mark = { text: "", kind: "" };
  let baseline = { name: "", isPinned: false };

  const isInView = () => sedcore.page === "simulate" && Boolean(byId(ids.VERDICT));
  // A tab in the background gets no frames.
  const painted = () => new Promise((resume) => (document.hidden ? resume() : requestAnimationFrame(() => setTimeout(resume))));

  // What is the same is left alone, or a screen reader would read it again.
  function fill(id, content) {
    const place = byId(id);
    const filled = place.cloneNode(false);
    filled.append(...nodesOf(content));
    if (!place.isEqualNode(filled)) place.replaceChildren(...filled.childNodes);
  }

  // The user may have chosen again since the question, so only a choice that this run lacks gives way.
  function offer(id, { options, value }) {
    const chosen = window.dash_component_api.getLayout(id).props.value;
    sedcore.setChanged({ [id]: { options, value: options.some((option) => option.value === chosen) ? chosen : value } });
  }

  function applyWords(id, update) {
    if ("children" in update) fill(id, update.children);
    if ("hidden" in update) byId(id).hidden = update.hidden;
    if (update.options) offer(id, update);
    if (update.frames) sedcore.cursor.load(update.frames);
  }

  // The words go first. The trends are painted before the dearer charts are begun.
  async function drawWaiting() {
    if (isDrawing) return;
    isDrawing = true;
    try {
      while (waiting.size && isInView()) {
        for (const [id, update] of waiting) if (!update.figure) (waiting.delete(id), applyWords(id, update));
        const id = waiting.has(ids.TRENDS) ? ids.TRENDS : waiting.keys().next().value;
        if (!id) break;
        const update = waiting.get(id);
        await sedcore.loadPlotly(update.figure);
        if (waiting.get(id) !== update) continue;
        waiting.delete(id);
        charts.draw(id, sedcore.cursor.atCursor(id, update.figure));
        if (id === ids.TRENDS) await painted();
      }
    } finally {
      isDrawing = false;
    }
  }

  function showMarks() {
    document.body.classList.toggle("stale", mark.kind === "stale");
    document.body.classList.toggle("previewing", mark.kind === "preview");
    if (!byId(ids.VERDICT)) return;
    fill(ids.STALE_NOTE, mark.text);
    fill(ids.BASELINE_NAME, baseline.name);
    fill(ids.PIN, baseline.isPinned ? gettext("Unpin") : gettext("Pin as baseline"));
  }

  // Moves an element into the window without taking it from its place, unless it would cover the editor.
  function bringForward(element, top) {
    const box = element.getBoundingClientRect();
    const shift = Math.max(top, Math.min(box.top, innerHeight - box.height)) - box.top;
    element.classList.toggle("forward", shift !== 0);
    element.style.translate = `0 ${shift}px`;
    return box.bottom + shift;
  }

  sedcore.results = {
    show(updates = {}) {
      for (const [id, update] of Object.entries(updates)) waiting.set(id, update);
      drawWaiting();
    },
    // In place of a run.
    say(text) {
      const headline = { type: "h2", props: { className: "headline", children: text } };
      waiting.clear();
      this.show({ [ids.VERDICT]: { children: { type: "div", props: { className: "answer", children: headline } } }, [ids.RESULTS]: { hidden: true } });
    },
    // `kind` is "stale", "preview" or "".
    mark(kind, text) {
      mark = { kind, text };
      showMarks();
    },
    nameBaseline(name, isPinned) {
      baseline = { name, isPinned };
      showMarks();
    },
    pageChanged() {
      showMarks();
      drawWaiting();
    },
    // Under a drag the verdict keeps its height, so that nothing below it moves, and it and the trends stay in sight.
    holdStill() {
      if (!isInView()) return;
      const verdict = byId(ids.VERDICT);
      const pages = document.querySelector("main").getBoundingClientRect();
      const isBesideEditor = pages.left > 0;
      verdict.style.height = `${verdict.getBoundingClientRect().height}px`;
      const verdictEnd = bringForward(verdict, Math.max(pages.top, 0) + 8);
      if (isBesideEditor) bringForward(byId(ids.TRENDS_CARD), verdictEnd + 8);
    },
    letGo() {
      for (const element of [byId(ids.VERDICT), byId(ids.TRENDS_CARD)].filter(Boolean)) {
        element.classList.remove("forward");
        Object.assign(element.style, { translate: "", height: "" });
      }
    },
  };
})();
