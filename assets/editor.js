// Holds the draft scenario, its undo history and the queue of edits. The server applies the edits, one batch at a
// time, so none can overtake another; the draft and the queue are stored, so a reload loses nothing.
(() => {
  const { sedcore } = window;
  const KEY = `sedcore-draft:${location.pathname.replace(/[^/]*$/, "")}`;
  const TYPING_PAUSE_MS = 250, RETRY_MS = 5000, MOST_UNDO = 100;

  // `origin` is the saved scenario that the draft came from. All the undo steps of one opened draft share it.
  const state = { draft: null, origin: {}, queue: [], freeProfile: false, ...restore() };
  const history = { undo: [], redo: [], lastPath: null };
  let view = null, sent = null, sequence = 0, timer = null, mustRender = true;
  let fingerprint = null, ranFingerprint = null, marks = [], whenSettled = new Set();

  // A tab keeps its own draft; a new tab starts from the one edited last.
  function restore() {
    try {
      return JSON.parse(sessionStorage.getItem(KEY) || localStorage.getItem(KEY));
    } catch {
      return null;
    }
  }

  function store() {
    try {
      const text = JSON.stringify({ ...state, queue: state.queue.filter((action) => action.op !== "upload") });
      sessionStorage.setItem(KEY, text);
      localStorage.setItem(KEY, text);
    } catch {
      say("This browser cannot store the scenario, so a reload would lose it. Download it to keep it.");
    }
  }

  const say = (text) => sedcore.set("editor-message", { children: text });

  function edit(action, { typing = false } = {}) {
    const last = state.queue.length > (sent?.count ?? 0) && state.queue.at(-1);
    if (action.op === "set" && last?.op === "set" && last.path === action.path) state.queue.pop();
    state.queue.push(action);
    mustRender ||= action.op !== "set" || action.path.startsWith("vessel.profile.");
    store();
    if (!sent) sendAfter(typing ? TYPING_PAUSE_MS : 0);
  }

  function sendAfter(delay) {
    clearTimeout(timer);
    timer = setTimeout(send, delay);
  }

  function send() {
    if (!view) return;
    if (sent) say("Your edits are kept, and will be sent when the server answers.");
    while (["undo", "redo"].includes(state.queue[0]?.op)) travel(state.queue.shift().op);
    // Typing in one field is one step of undo, so each batch is one action.
    const actions = state.queue.slice(0, 1);
    sent = { sequence: ++sequence, count: actions.length, render: mustRender };
    const { draft, freeProfile } = state;
    sedcore.set("edit-request", { data: { ...sent, ...view, draft, freeProfile, actions } });
    sendAfter(RETRY_MS);
  }

  const undoStep = () => ({ draft: state.draft, origin: state.origin });

  function travel(direction) {
    const [from, to] = direction === "undo" ? [history.undo, history.redo] : [history.redo, history.undo];
    if (!from.length) return;
    to.push(undoStep());
    Object.assign(state, from.pop());
    history.lastPath = null;
  }

  function remember(action, draft) {
    if (!state.draft || JSON.stringify(draft) === JSON.stringify(state.draft)) return;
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
    remember(action, reply.draft);
    Object.assign(state, { draft: reply.draft, freeProfile: reply.freeProfile });
    if (reply.opened) state.origin = { ...action?.origin, inputs: action?.older ? null : reply.fingerprint };
    store();
    if (reply.opened) whenSettled.add(run);
    if (state.queue.length || outdated) return send();
    sedcore.setChanged(reply.props);
    if (reply.form) sedcore.setAll(reply.form);
    mustRender = false;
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

  const nameOf = (draft) => draft.name?.trim() || "Untitled";

  // Hands over the valid draft, and a function to call with the library's entry once it is saved.
  function withDraft(what, step) {
    sedcore.commitTyping();
    settle(() => {
      const { draft, origin } = state, inputs = fingerprint;
      if (!refuse(what)) step({ draft, origin, inputs, units: view.units, saved: (entry) => adopt(origin, { ...entry, inputs }, nameOf(draft)) });
    });
  }

  function adopt(origin, entry, oldName) {
    Object.assign(origin, entry);
    store();
    markSaved();
    if (origin !== state.origin || entry.name === oldName || nameOf(state.draft) !== oldName) return;
    mustRender = true;
    edit({ op: "set", path: "name", text: entry.name });
  }

  function renamed(entry) {
    const { origin } = state;
    if (origin.id === entry.id && origin.version === entry.version - 1) adopt(origin, entry, origin.name);
  }

  function markSaved() {
    const { id, version, name, inputs } = state.origin;
    const same = inputs === fingerprint && name === nameOf(state.draft);
    sedcore.set("saved-state", { children: !id ? "" : same ? `Saved, v${version}` : "Edited" });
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
    edit(action);
    showResults();
  }

  function queueTravel(op) {
    sedcore.form.commit();
    edit({ op });
  }

  const gallery = () => document.getElementById("gallery");
  Object.assign(sedcore.actions, {
    run: () => (showResults(), settle(run)),
    "show-answer": () => sedcore.scrollToAnswer(),
    "show-editor": () => document.querySelector(".editor").scrollIntoView(),
    download: () => settle(download),
    upload: (button) => sedcore.chooseToml(button, (file) => edit({ op: "upload", ...file })),
    undo: () => queueTravel("undo"),
    redo: () => queueTravel("redo"),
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
    const travels = event.target.matches("input") ? {} : { z: event.shiftKey ? "redo" : "undo", y: "redo" };
    const action = { enter: "run", s: "save", ...travels }[key];
    if (!action) return;
    event.preventDefault();
    sedcore.actions[action]();
  });

  sedcore.isEditing = () => Boolean(sent || state.queue.length);
  Object.assign(sedcore, { edit, open, withDraft, renamed, whenSettled: (step) => (fingerprint ? settle(step) : whenSettled.add(step)) });
  window.dash_clientside.editor = {
    receive,
    open: (...values) => void (values.at(-1) && open({ op: "open", draft: values.at(-1) })),
    view(tab, units, done, running) {
      if (!view && !done && !running) whenSettled.add(run);
      sedcore.form.commit();
      view = { tab, units };
      mustRender = true;
      if (sent) sent.outdated = true;
      else sendAfter(0);
    },
    ran(done) {
      ranFingerprint = done?.tag;
      markStale();
    },
  };
})();
