// Holds the draft scenario, its undo history and the queue of edits. The server applies the edits, one batch at a
// time, so none can overtake another; the draft and the queue are stored, so a reload loses nothing.
(() => {
  const { sedcore } = window;
  const KEY = `sedcore-draft:${location.pathname.replace(/[^/]*$/, "")}`;
  const TYPING_PAUSE_MS = 250, RETRY_MS = 5000, MOST_UNDO = 100, MOST_SET_ASIDE = 10;
  const WAITING = "Your edits are kept, and will be sent when the server answers.";

  // `inputs` is the draft's fingerprint. `origin` is what the draft was when it was opened or saved, and its place in
  // the library; all the undo steps of one opened draft share it. `aside` is unsaved work that was replaced.
  const state = { draft: null, inputs: null, origin: {}, spare: {}, freeProfile: false, queue: [], aside: [], ...restore() };
  const history = { undo: [], redo: [], lastPath: null };
  let view = null, sent = null, sequence = 0, timer = null, mustRender = true;
  let fingerprint = null, ranFingerprint = null, marks = [], whenSettled = new Set();
  // What the server has said of the edits since the queue was last empty. `path` is the field that they are about.
  let remarks = { notes: [], refusals: [] };

  // A tab keeps its own draft; a new tab starts from the one edited last.
  function restore() {
    try {
      return JSON.parse(sessionStorage.getItem(KEY) || localStorage.getItem(KEY));
    } catch {
      return null;
    }
  }

  function store() {
    const queue = state.queue.filter((action) => action.op !== "upload");
    if (stored({ ...state, queue })) return;
    const lost = stored({ ...state, queue, spare: {}, aside: [] }) ? state.aside.length && "what is set aside" : "the scenario";
    if (lost) remarks.refusals.push(`This browser cannot store ${lost}, so a reload would lose it. Save or download it to keep it.`);
  }

  function stored(content) {
    try {
      const text = JSON.stringify(content);
      sessionStorage.setItem(KEY, text);
      localStorage.setItem(KEY, text);
      return true;
    } catch {
      return false;
    }
  }

  const say = (text) => sedcore.set("editor-message", { children: text });

  // An action that is `shown` has been done on the page already, so the form need not be drawn again.
  function edit(action, { typing = false, shown = action.op === "set" } = {}) {
    if (!shown) sedcore.form.hold();
    const last = state.queue.length > (sent?.count ?? 0) && state.queue.at(-1);
    if (action.op === "set" && last?.op === "set" && last.path === action.path) state.queue.pop();
    if (!state.queue.length) remarks = typing && action.path === remarks.path ? { ...remarks, refusals: [] } : { notes: [], refusals: [] };
    state.queue.push(action);
    mustRender ||= !shown;
    store();
    if (!sent) sendAfter(typing ? TYPING_PAUSE_MS : 0);
  }

  function sendAfter(delay) {
    clearTimeout(timer);
    timer = setTimeout(send, delay);
  }

  function send() {
    if (!view) return;
    if (sent && state.queue.length) say(WAITING);
    // Sending again would discard the reply that is on its way, and on a slow line none would ever arrive.
    if (sent && sedcore.isAwaiting("edit-reply")) return sendAfter(RETRY_MS);
    while (["undo", "redo"].includes(state.queue[0]?.op)) travel(state.queue.shift().op);
    // Typing in one field is one step of undo, so each batch is one action.
    const actions = state.queue.slice(0, 1);
    sent = { sequence: ++sequence, count: actions.length, render: mustRender };
    const { draft, freeProfile, spare } = state;
    sedcore.set("edit-request", { data: { ...sent, ...view, draft, freeProfile, spare, actions } });
    sendAfter(RETRY_MS);
  }

  function undoStep() {
    const { draft, inputs, origin, spare, freeProfile } = state;
    return { draft, inputs, origin, spare, freeProfile };
  }

  function travel(direction) {
    const [from, to] = direction === "undo" ? [history.undo, history.redo] : [history.redo, history.undo];
    if (!from.length) return;
    to.push(undoStep());
    const step = from.pop();
    if (step.origin !== state.origin) setAside(step.draft);
    Object.assign(state, step);
    history.lastPath = null;
    remarks.notes = [];
  }

  const nameOf = (draft) => draft.name?.trim() || "Untitled";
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
      reply.notes.push(`Opened in place of “${nameOf(state.draft)}”.`);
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
  }

  function receive(reply) {
    if (reply.sequence !== sent?.sequence) return;
    clearTimeout(timer);
    const [action] = state.queue.splice(0, sent.count);
    const outdated = sent.outdated;
    sent = null;
    const changed = !isSame(reply.draft, state.draft);
    if (changed) remember(action);
    if (reply.opened) takeOpened(action, reply);
    Object.assign(state, { draft: reply.draft, inputs: reply.fingerprint, freeProfile: reply.freeProfile, spare: reply.spare });
    if (action) takeRemarks(action, reply, changed);
    if (reply.rewritten) sedcore.form.rewrite(action, reply.rewritten);
    store();
    if (reply.runs) whenSettled.add(run);
    if (reply.runs || reply.refusal) sedcore.form.hold();
    mustRender ||= Boolean(reply.refusal);
    if (state.queue.length || outdated) return send();
    sedcore.setChanged(reply.props);
    sedcore.form.showLabel(state.draft.material?.label ?? "illustrative");
    if (reply.form) mustRender = !sedcore.form.draw(reply.form, reply.prose);
    say([...new Set(remarks.refusals)].join("\n"));
    sedcore.notices.notes([...new Set(remarks.notes)], remarks.undoable);
    marks = reply.marks;
    sedcore.form.mark(marks);
    document.body.classList.toggle("invalid", marks.length > 0);
    if (reply.fingerprint !== fingerprint) sedcore.set("scenario", { data: marks.length ? null : state.draft });
    fingerprint = reply.fingerprint;
    markStale();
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
    if (sent) sent.outdated = true;
    else sendAfter(0);
  }

  // Does something with the draft once every edit is in it.
  function settle(step) {
    sedcore.form.commit();
    if (!sent && !state.queue.length) return step();
    whenSettled.add(step);
    if (!sent) sendAfter(0);
  }

  function refuse(what) {
    if (marks.length) say(`Correct the marked ${marks.length > 1 ? "fields" : "field"} to ${what}.`);
    return marks.length > 0;
  }

  function run() {
    if (refuse("run")) return;
    sedcore.set("run-request", { data: { draft: state.draft, tag: fingerprint, at: Date.now() } });
  }

  function download() {
    if (!refuse("download")) sedcore.set("download-request", { data: { draft: state.draft, at: Date.now() } });
  }

  // Hands over the valid draft, and a function to call with the library's entry once it is saved.
  function withDraft(what, step) {
    sedcore.commitTyping();
    settle(() => {
      const { draft, origin } = state, inputs = fingerprint;
      if (!refuse(what)) step({ draft, origin, inputs, units: view.units, saved: (entry) => adopt(origin, { ...entry, inputs, about: aboutOf(draft) }, nameOf(draft)) });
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

  function markSaved() {
    const { id, version, deleted } = state.origin;
    const saved = deleted ? "Deleted" : isEdited(state) ? "Edited" : `Saved, v${version}`;
    sedcore.set("saved-state", { children: sedcore.isSaving(state.origin) ? "Saving…" : id ? saved : "" });
    state.aside = state.aside.filter(isUnsaved);
    sedcore.notices.setAside(state.aside.map(({ draft }) => nameOf(draft)));
  }

  function markStale() {
    document.body.classList.toggle("stale", Boolean(ranFingerprint && fingerprint && ranFingerprint !== fingerprint));
  }

  function showResults() {
    if (sedcore.page !== "simulate") document.getElementById("link-simulate").click();
    else if (window.scrollY) sedcore.scrollToAnswer();
  }

  // Puts another scenario or material in the editor, which runs it.
  function open(action) {
    edit({ ...action, fromPage: true });
    showResults();
  }

  const gallery = () => document.getElementById("gallery");
  Object.assign(sedcore.actions, {
    run: () => (showResults(), settle(run)),
    "show-answer": () => sedcore.scrollToAnswer(),
    "show-editor": () => document.querySelector(".editor").scrollIntoView(),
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
      sedcore.set("presets", { children: null });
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

  sedcore.isEditing = () => Boolean(sent || state.queue.length);
  sedcore.origin = () => state.origin;
  Object.assign(sedcore, { edit, open, redraw, refuseEdit, withDraft, renamed, amend, whenSettled: (step) => (fingerprint ? settle(step) : whenSettled.add(step)) });
  window.dash_clientside.editor = {
    receive,
    open: (...values) => void (values.at(-1) && open({ op: "open", draft: values.at(-1) })),
    view(tab, units, done, running) {
      if (!view && !done && !running) whenSettled.add(run);
      if (!view) sedcore.notices.watchFoot();
      sedcore.form.commit();
      view = { tab, units };
      redraw();
    },
    ran(done) {
      ranFingerprint = done?.tag;
      markStale();
    },
  };
})();
