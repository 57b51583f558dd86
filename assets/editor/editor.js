// Holds the draft scenario, its undo history and the queue of edits. The server applies the edits one at a time, so
// none can overtake another; the draft and the queue are stored, so a reload loses nothing.
(() => {
  const { sedcore } = window;
  const { gettext, ngettext } = sedcore;
  const ids = sedcore.ids.editor;
  const kept = sedcore.keptDraft(`sedcore-draft:${location.pathname.replace(/[^/]*$/, "")}`);
  const TYPING_PAUSE_MS = 250;
  const PATIENCE_MS = 5000;
  const MOST_UNDO = 100;
  const MOST_SET_ASIDE = 10;
  const MOST_FORESEEN = 15;
  const OPENING = ["open", "preset", "upload", "material"];
  const PROSE = ["name", "description", "source"];

  const { queue: storedEdits = [], ...storedState } = kept.read() ?? {};
  // `inputs` is the draft's fingerprint. `origin` is what the draft was when it was opened or saved, and its place in
  // the library; all the undo steps of one opened draft share it. `aside` is unsaved work that was replaced.
  const state = { draft: null, inputs: null, origin: {}, spare: {}, freeProfile: false, aside: [], ...storedState };
  const history = { undo: [], redo: [], lastPath: null };
  // The editor's tab and the units. Nothing is sent until they are known.
  let view = null;
  let mustRender = true;
  let fingerprint = null;
  let marks = [];
  // With units in parallel: the `draft` of the chosen one, or else of the first, and a `note` that says so.
  let tank = null;
  let whenSettled = new Set();
  // What the server has said of the edits since the queue was last empty. `path` is the field that they are about.
  let remarks = { notes: [], refusals: [] };

  const edits = sedcore.requestQueue(ids.EDITS, {
    compose,
    patienceMs: PATIENCE_MS,
    isReady: () => Boolean(view),
    doLocally: undoOrRedo,
    onOverdue: () => edits.unanswered().length && say(gettext("Your edits are kept, and will be sent when the server answers.")),
  });
  edits.waiting.push(...storedEdits);

  function store() {
    const queue = edits.unanswered().filter((action) => action.op !== "upload");
    if (kept.write({ ...state, queue })) return;
    if (!kept.write({ ...state, queue, spare: {}, aside: [] })) {
      remarks.refusals.push(gettext("This browser cannot store the scenario, so a reload would lose it. Save or download it to keep it."));
    } else if (state.aside.length) {
      remarks.refusals.push(gettext("This browser cannot store what is set aside, so a reload would lose it. Save or download it to keep it."));
    }
  }

  // assets/simulate/live.js listens.
  const announce = (name, detail) => document.dispatchEvent(new CustomEvent(`sedcore:${name}`, { detail }));
  const say = (text) => sedcore.set(ids.MESSAGE, { children: text });

  // An action that is `shown` has been done on the page already, so the form need not be drawn again.
  function edit(action, { typing = false, shown = action.op === "set" } = {}) {
    if (!shown) sedcore.form.hold();
    const last = edits.waiting.at(-1);
    if (action.op === "set" && last?.op === "set" && last.path === action.path) edits.waiting.pop();
    if (!edits.unanswered().length) remarks = typing && action.path === remarks.path ? { ...remarks, refusals: [] } : { notes: [], refusals: [] };
    mustRender ||= !shown;
    // The results do not wait for this request, and are drawn sooner if it waits for them.
    edits.add(action, typing || action.cell ? TYPING_PAUSE_MS : 0);
    announce("edit", { opens: OPENING.includes(action.op), changesInputs: !PROSE.includes(action.path) });
    store();
  }

  // What the draft is about to be, for whoever cannot wait for it. Null if that is not plain yet.
  function work() {
    const actions = edits.unanswered();
    const travels = actions.filter(({ op }) => op === "undo" || op === "redo");
    if (actions.length > (travels.length ? 1 : MOST_FORESEEN)) return null;
    const { draft, inputs, freeProfile, spare } = history[travels[0]?.op]?.at(-1) ?? state;
    return { draft, inputs, freeProfile, spare, actions: travels.length ? [] : actions };
  }

  // Typing in one field is one step of undo, so a request has one action at most.
  function compose(action) {
    const { draft, freeProfile, spare } = state;
    return { ...view, render: mustRender, draft, freeProfile, spare, actions: action ? [action] : [] };
  }

  function undoOrRedo({ op }) {
    if (op !== "undo" && op !== "redo") return false;
    travel(op);
    queueMicrotask(store); // once the queue has let go of this step, which a reload could not repeat
    return true;
  }

  function undoStep() {
    const { draft, inputs, origin, spare, freeProfile } = state;
    return { draft, inputs, origin, spare, freeProfile };
  }

  const offerRedo = () => document.body.classList.toggle("can-redo", history.redo.length > 0);

  function travel(direction) {
    const [from, to] = direction === "undo" ? [history.undo, history.redo] : [history.redo, history.undo];
    if (!from.length) return;
    to.push(undoStep());
    const step = from.pop();
    const opens = step.origin !== state.origin;
    if (opens) setAside(step.draft);
    announce("edit", { opens, changesInputs: false }); // `work` has foreseen them
    Object.assign(state, step);
    history.lastPath = null;
    offerRedo();
    remarks.notes = [];
  }

  // This one is stored and compared, so it is the same in every language.
  const nameOf = (draft) => draft.name?.trim() || "Untitled";
  const shownName = (draft) => draft.name?.trim() || gettext("Untitled");
  const aboutOf = ({ description, source }) => JSON.stringify([description ?? "", source ?? ""]);
  const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);

  // An origin stored by an older release has no `about`, and has a name only if it is in the library.
  function isEdited({ draft, inputs, origin }) {
    const { name = nameOf(draft), about = aboutOf(draft) } = origin;
    return inputs !== origin.inputs || name !== nameOf(draft) || about !== aboutOf(draft);
  }

  const isUnsaved = (work) => (isEdited(work) && work.inputs !== work.origin.older) || Boolean(work.origin.deleted);

  // Keeps the present draft, if it is unsaved, as `next` takes its place. Returns whether it was kept.
  function setAside(next) {
    const { draft, inputs, origin } = state;
    const keeps = Boolean(draft) && isUnsaved(state) && !isSame(draft, next);
    const others = state.aside.filter((work) => !isSame(work.draft, next) && !isSame(work.draft, draft));
    state.aside = (keeps ? [{ draft, inputs, origin }, ...others] : others).slice(0, MOST_SET_ASIDE);
    return keeps;
  }

  function takeOpened(action, reply) {
    if (!setAside(reply.draft) && action?.fromPage && !isSame(state.draft, reply.draft)) {
      reply.notes.push(gettext("Opened in place of “{name}”.", { name: shownName(state.draft) }));
    }
    // An older version reads as edited, but the library's history has it.
    const inputs = action?.older ? { inputs: null, older: reply.fingerprint } : { inputs: reply.fingerprint };
    state.origin = action?.oldOrigin ?? { name: nameOf(reply.draft), about: aboutOf(reply.draft), ...action?.origin, ...inputs };
  }

  function remember(action) {
    if (!state.draft) return;
    const path = action?.op === "set" && !action.cell ? action.path : null;
    if (!path || path !== history.lastPath) history.undo = [...history.undo.slice(1 - MOST_UNDO), undoStep()];
    Object.assign(history, { redo: [], lastPath: path });
    offerRedo();
  }

  function receive(reply) {
    const answered = edits.answered(reply);
    if (!answered) return;
    const action = answered.item;
    const changed = !isSame(reply.draft, state.draft);
    if (changed) remember(action);
    if (reply.opened) takeOpened(action, reply);
    Object.assign(state, { draft: reply.draft, inputs: reply.fingerprint, freeProfile: reply.freeProfile, spare: reply.spare });
    if (action) takeRemarks(action, reply, changed);
    if (reply.rewritten) sedcore.form.rewrite(action, reply.rewritten);
    store();
    if (reply.runs || reply.refusal) sedcore.form.hold();
    mustRender ||= Boolean(reply.refusal);
    if (!edits.isIdle()) return;
    sedcore.setChanged(reply.props);
    sedcore.picture.show(reply.picture);
    if (reply.sludge !== null) document.body.classList.toggle("sludge", reply.sludge);
    sedcore.form.showLabel(state.draft.material?.label ?? "illustrative");
    if (reply.form) mustRender = !sedcore.form.draw(reply.form, reply.prose);
    say([...new Set(remarks.refusals)].join("\n"));
    sedcore.notices.notes([...new Set(remarks.notes)], remarks.undoable);
    marks = reply.marks;
    sedcore.form.mark(marks);
    document.body.classList.toggle("invalid", marks.length > 0);
    if (!marks.length) document.body.classList.toggle("units", Boolean(reply.tank));
    const isAnotherUnit = reply.tank?.note !== tank?.note;
    tank = reply.tank;
    if (reply.fingerprint !== fingerprint || isAnotherUnit) sedcore.set(sedcore.ids.shell.SCENARIO, { data: marks.length ? null : { ...state.draft } });
    fingerprint = reply.fingerprint;
    announce("draft", { draft: state.draft, inputs: fingerprint, isValid: !marks.length });
    markSaved();
    whenSettled.forEach((step) => step());
    whenSettled = new Set();
  }

  function takeRemarks({ path }, { notes, refusal }, changed) {
    remarks.notes.push(...notes);
    if (refusal) remarks.refusals.push(refusal);
    if (notes.length) remarks.path = path;
    remarks.undoable = (changed && notes.length > 0) || (remarks.undoable && path === remarks.path && path === history.lastPath);
  }

  function refuseEdit(text) {
    remarks.refusals.push(text);
    say(text);
  }

  function redraw() {
    mustRender = true;
    edits.refresh(0);
  }

  // Does something with the draft once every edit is in it.
  function settle(step) {
    sedcore.form.commit();
    if (edits.isIdle()) return step();
    whenSettled.add(step);
    edits.send(0);
  }

  // Whether the draft has errors. If so, `refusal` words that from their count.
  function refuse(refusal) {
    if (marks.length) say(refusal(marks.length));
    return marks.length > 0;
  }

  function run() {
    if (refuse((count) => ngettext("Correct the marked field to run.", "Correct the marked fields to run.", count))) return;
    announce("run");
    sedcore.set(ids.RUN.request, { data: { draft: state.draft, tag: fingerprint, at: Date.now() } });
  }

  function download() {
    if (refuse((count) => ngettext("Correct the marked field to download.", "Correct the marked fields to download.", count))) return;
    sedcore.set(ids.DOWNLOAD_REQUEST, { data: { draft: state.draft, at: Date.now() } });
  }

  // Hands over the valid draft, and a function to call with the library's entry once it is saved.
  function withDraft(refusal, step) {
    sedcore.commitTyping();
    settle(() => {
      if (refuse(refusal)) return;
      const { draft, origin } = state;
      const inputs = fingerprint;
      const saved = (entry) => adopt(origin, { ...entry, inputs, about: aboutOf(draft) }, nameOf(draft));
      step({ draft, origin, inputs, units: view.units, saved });
    });
  }

  function adopt(origin, entry, oldName) {
    amend(origin, entry);
    if (origin !== state.origin || entry.name === oldName || nameOf(state.draft) !== oldName) return;
    edit({ op: "set", path: "name", text: entry.name }, { shown: false });
  }

  function renamed(entry) {
    const { origin } = state;
    if (origin.id === entry.id && origin.version === entry.version - 1) adopt(origin, entry, origin.name);
  }

  // Notes something of the open scenario's place in the library.
  function amend(origin, facts) {
    Object.assign(origin, facts);
    store();
    markSaved();
  }

  function savedState() {
    const { id, version, deleted } = state.origin;
    if (sedcore.isSaving(state.origin)) return gettext("Saving…");
    if (!id) return "";
    if (deleted) return gettext("Deleted");
    return isEdited(state) ? gettext("Edited") : gettext("Saved, v{version}", { version });
  }

  function markSaved() {
    sedcore.set(ids.SAVED_STATE, { children: savedState() });
    state.aside = state.aside.filter(isUnsaved);
    sedcore.notices.setAside(state.aside.map(({ draft }) => shownName(draft)));
  }

  function showResults() {
    if (sedcore.page !== "simulate") document.getElementById(sedcore.pages.simulate.link).click();
    else if (window.scrollY) sedcore.scrollToAnswer();
  }

  // Puts another scenario or material in the editor, which runs it.
  function open(action) {
    edit({ ...action, fromPage: true });
    showResults();
  }

  const gallery = () => document.getElementById(ids.GALLERY);
  Object.assign(sedcore.actions, {
    run: () => (showResults(), settle(run)),
    "show-answer": () => sedcore.scrollToAnswer(),
    "show-editor": () => document.querySelector(".editor").scrollIntoView(),
    "set-up": () => document.getElementById(sedcore.pages["set-up"].link).click(),
    download: () => settle(download),
    upload: (button) => sedcore.chooseToml(button, (file) => edit({ op: "upload", ...file })),
    undo: () => edit({ op: "undo" }),
    redo: () => edit({ op: "redo" }),
    "bring-back"({ dataset: { index } }) {
      const { draft, origin } = state.aside[index];
      edit({ op: "open", draft, oldOrigin: origin });
    },
    discard({ dataset: { index } }) {
      state.aside.splice(index, 1);
      store();
      markSaved();
    },
    gallery: () => gallery().showModal(),
    preset(button) {
      gallery().close();
      sedcore.set(ids.PRESETS, { children: null });
      edit({ op: "preset", name: button.dataset.name });
    },
  });

  document.addEventListener("keydown", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    const key = event.key.toLowerCase();
    // In a text field, Ctrl+Z is the browser's own.
    const travels = event.target.matches("input, textarea") ? {} : { z: event.shiftKey ? "redo" : "undo", y: "redo" };
    const action = { enter: "run", s: "save", ...travels }[key];
    if (!action) return;
    event.preventDefault();
    sedcore.actions[action]();
  });

  sedcore.isEditing = () => !edits.isIdle();
  sedcore.tank = () => tank;
  sedcore.chosenUnit = () => edits.unanswered().findLast(({ op, path }) => op === "choose" && path === "unit")?.value ?? state.spare.unit ?? "";
  sedcore.origin = () => state.origin;
  Object.assign(sedcore, { edit, work, runAsJob: run, open, redraw, refuseEdit, withDraft, renamed, amend, whenSettled: (step) => (fingerprint ? settle(step) : whenSettled.add(step)) });
  window.dash_clientside.editor = {
    receive,
    open: (...values) => void (values.at(-1) && open({ op: "open", draft: values.at(-1) })),
    view(tab, units) {
      if (!view) sedcore.notices.watchFoot();
      sedcore.form.commit();
      view = { tab, units };
      redraw();
    },
  };
})();
