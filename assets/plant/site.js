// The Set-up page. It holds the draft of a site and the edits that the server has yet to apply, and stores both, so a
// reload loses nothing. callbacks/plant/site.py answers with the new draft and its form.
(() => {
  const { sedcore } = window;
  const { gettext, siteForm } = sedcore;
  const ids = sedcore.ids.plant;
  const kept = sedcore.keptDraft(`sedcore-site-draft:${sedcore.base()}`);
  const TYPING_PAUSE_MS = 300;
  const PATIENCE_MS = 5000;
  const MOST_TRIES = 3;
  const IMPORTERS = { "pending.cylinders": sedcore.ids.editor.SITE_CYLINDERS, "pending.export": sedcore.ids.editor.SITE_EXPORT };

  const { queue: storedEdits = [], ...storedState } = kept.read() ?? {};
  // `inputs` is the draft's fingerprint. `before` is the draft that Undo brings back. Once Set up has been `pressed`,
  // blank fields are marked too. `known` is the site of the plant that this draft came from, or went to.
  const state = { draft: null, inputs: null, before: null, pressed: false, known: null, libraryId: null, ...storedState };
  let units = null;
  // The finished job, and the site of the editor's plant.
  let done = null;
  let offered = null;
  // What the server has said of the edits since the queue was last empty.
  let remarks = {};

  const byId = (id) => document.getElementById(id);
  const inForm = (element) => element.closest?.(`#${ids.SITE_INPUTS} [data-site]`);
  const compose = (action) => ({ draft: state.draft, action, units, done, pressed: state.pressed });
  const onGiveUp = () => siteForm.fill(ids.SITE_MESSAGE, gettext("The server could not take that change. Undo it, or clear the page."));
  const edits = sedcore.requestQueue(ids.SITE_EDITS, { compose, onGiveUp, patienceMs: PATIENCE_MS, mostTries: MOST_TRIES, isReady: () => Boolean(units) });
  edits.waiting.push(...storedEdits);

  function store() {
    if (!kept.write({ ...state, queue: edits.unanswered() })) remarks.refusal = gettext("This browser cannot store the page, so a reload would lose it.");
  }

  function edit(action, pauseMs) {
    const last = edits.waiting.at(-1);
    if (action.op === "set" && last?.op === "set" && last.path === action.path) edits.waiting.pop();
    if (edits.isIdle()) remarks = {};
    edits.add(action, pauseMs);
    store();
    markResult();
  }

  // Rows and fields are about to move, so what is typed meanwhile could land in the wrong one.
  function rearrange(action) {
    if (edits.unanswered().some(({ moves }) => moves)) return;
    for (const box of byId(ids.SITE_INPUTS).querySelectorAll("input[data-site]")) box.readOnly = true;
    edit({ ...action, moves: true });
  }

  function markResult() {
    const isEditing = edits.unanswered().some(({ op, path }) => op === "set" && !path.startsWith("pending."));
    const isStale = Boolean(done) && (isEditing || done.tag !== state.inputs);
    byId(ids.SITE_OUTCOME).classList.toggle("outdated", isStale);
    byId(ids.SITE_STALE).hidden = !isStale;
  }

  function showOffer() {
    const isNew = Boolean(offered) && JSON.stringify(offered) !== state.known;
    byId(ids.SITE_OFFER).hidden = !isNew;
    if (isNew) siteForm.fill(ids.SITE_OFFER_TEXT, gettext("The open plant, “{name}”, has its evidence with it.", { name: offered.name ?? gettext("Untitled") }));
  }

  function takeIn(action, reply) {
    if (reply.note) {
      const { draft, known, libraryId } = state;
      state.before = { draft, known, libraryId };
      remarks.note = reply.note;
    }
    if (reply.refusal) Object.assign(remarks, { refusal: reply.refusal, showsProblem: true });
    else Object.assign(state, action.sets);
    if (action.op === "add-row") remarks.newRow = action.path;
    for (const path of reply.added) if (IMPORTERS[path]) sedcore.clearImporter(IMPORTERS[path].name);
    if (reply.site) sedcore.set(ids.SITE_JOB.request, { data: { site: reply.site, tag: reply.inputs, at: Date.now() } });
    state.pressed = reply.pressed;
  }

  function receive(reply) {
    const answered = edits.answered(reply);
    if (!answered) return;
    if (answered.item) takeIn(answered.item, reply);
    Object.assign(state, { draft: reply.draft, inputs: reply.inputs });
    store();
    if (!edits.isIdle()) return;
    const hadFocus = byId(ids.SITE_INPUTS).contains(document.activeElement);
    siteForm.show(reply.parts, reply.picture);
    siteForm.fill(ids.SITE_MESSAGE, remarks.refusal ?? reply.message);
    siteForm.fill(ids.SITE_NOTE, remarks.note);
    byId(ids.SITE_UNDO).hidden = !remarks.note;
    byId(sedcore.pages["set-up"].page).dataset.kind = state.draft.kind;
    if (remarks.showsProblem) siteForm.reveal(byId(ids.SITE_INPUTS).querySelector("[data-problem]"));
    else if (remarks.newRow) siteForm.reveal([...document.querySelectorAll(`[data-row-of="${remarks.newRow}"]`)].at(-1));
    else if (hadFocus && remarks.note && document.activeElement === document.body) byId(ids.SITE_UNDO).focus();
    remarks = { note: remarks.note, refusal: remarks.refusal };
    markResult();
    showOffer();
  }

  document.addEventListener("input", ({ target }) => {
    if (!inForm(target)) return;
    const { site: path, unit } = target.dataset;
    edit({ op: "set", path, text: target.value, unit }, target.matches("[type=text], textarea") ? TYPING_PAUSE_MS : 0);
  });

  // Enter goes to the next box, as in a spreadsheet. The editor is out of sight, so its shortcuts must not act.
  window.addEventListener("keydown", (event) => {
    if (sedcore.page !== "set-up") return;
    if (event.ctrlKey || event.metaKey) {
      event.stopPropagation();
      if (event.key === "Enter") sedcore.actions["site-solve"]();
    } else if (event.key === "Enter" && inForm(event.target)?.matches("input")) {
      const boxes = [...byId(ids.SITE_INPUTS).querySelectorAll("input[type=text], .primary")].filter((box) => box.checkVisibility());
      boxes.find((box) => event.target.compareDocumentPosition(box) & Node.DOCUMENT_POSITION_FOLLOWING)?.focus();
      event.preventDefault();
    }
  }, true);

  // A plant that came from the library goes back there as its next version.
  function openPlant({ draft }) {
    const { id, version } = sedcore.origin();
    state.known = JSON.stringify(draft.site);
    sedcore.open({ op: "open", draft, ...(id && id === state.libraryId && { oldOrigin: { ...sedcore.origin(), id, version } }) });
    store();
  }

  const result = () => window.dash_component_api.getLayout(ids.SITE_PLANT).props.data;
  const addressOf = (file) => `${sedcore.base()}set-up-${file}/${done.id}?${new URLSearchParams(result().question)}`;

  Object.assign(sedcore.actions, {
    "site-solve": () => edit({ op: "solve" }),
    "site-add": ({ dataset: { path } }) => edit({ op: "add", path }),
    "site-add-row": ({ dataset: { path } }) => edit({ op: "add-row", path }),
    "site-answer": ({ dataset: { path, answer } }) => edit({ op: "set", path, text: answer }),
    "site-remove": ({ dataset: { path } }) => rearrange({ op: "remove", path }),
    "site-clear"() {
      Object.values(IMPORTERS).forEach(({ name }) => sedcore.clearImporter(name));
      rearrange({ op: "clear", sets: { known: null, libraryId: null } });
    },
    "site-undo"() {
      const { draft, ...sets } = state.before;
      rearrange({ op: "restore", draft, sets });
    },
    "site-take": () => rearrange({ op: "take", site: offered, sets: { known: JSON.stringify(offered), libraryId: sedcore.origin().id ?? null } }),
    "site-use": () => openPlant(result()),
    "site-save"() {
      openPlant(result());
      sedcore.whenSettled(() => {
        sedcore.actions.save();
        state.libraryId = sedcore.origin().id ?? sedcore.origin().reservedId;
        store();
      });
    },
    "site-download": () => Object.assign(document.createElement("a"), { href: addressOf("plant"), download: "" }).click(),
    "site-report": () => window.open(addressOf("report")) ?? location.assign(addressOf("report")),
  });

  window.dash_clientside.site = {
    receive,
    shown(shown, job) {
      if (!shown) return;
      const isNew = Boolean(units) && job?.id !== done?.id;
      if (units !== shown.units) sedcore.set(ids.SITE_UNITS, { data: shown.units });
      units = shown.units;
      offered = shown.draft?.site ?? null;
      done = job ?? null;
      edits.refresh(0);
      if (isNew) byId(ids.SITE_OUTCOME).firstElementChild.scrollIntoView({ block: "start" });
    },
    bring(path, ready) {
      const brought = state.draft?.pending?.[path.split(".")[1]]?.files ?? null;
      if (JSON.stringify(ready ?? null) !== JSON.stringify(brought)) edit({ op: "bring", path, files: ready ?? null });
    },
  };
})();
