// The library's buttons. Requests go one at a time, so that a second Save builds on the version that the first made.
(() => {
  const { sedcore } = window;
  const { gettext, ngettext } = sedcore;
  const ids = sedcore.ids.editor;
  const PATIENCE_MS = 3000;
  const MOST_TRIES = 3;
  const view = { search: "", shelf: "saved", unfolded: "" };
  let conflict = null;

  const dialog = (id) => document.getElementById(id);
  const closeDialogs = () => [ids.LIBRARY, ids.CONFLICT].forEach((id) => dialog(id).close());
  const say = (text) => sedcore.set(dialog(ids.LIBRARY).open ? ids.LIBRARY_MESSAGE : ids.MESSAGE, { children: text });

  // The browser names what it adds to the library, so that every request may be sent twice.
  const newId = () => [...crypto.getRandomValues(new Uint8Array(8))].map((byte) => byte.toString(16).padStart(2, "0")).join("");

  // A save has the `origin` of its draft, whose id and version are read only when its turn comes.
  function compose({ request, origin } = { request: { op: "list" } }) {
    const place = origin && { id: origin.id ?? origin.reservedId, version: request.version ?? origin.version };
    return { ...request, ...place, ...view, watched: sedcore.origin().id };
  }

  function onGiveUp(item) {
    if (item?.request.op !== "check") say(gettext("The library did not take that. Try again in a while, or use Download to keep the scenario."));
    showSaving(item);
  }

  const requests = sedcore.requestQueue(ids.LIBRARY_LINE, { compose, onGiveUp, patienceMs: PATIENCE_MS, mostTries: MOST_TRIES });
  const showSaving = (item) => item?.origin && sedcore.amend(item.origin, {});
  sedcore.isSaving = (origin) => requests.unanswered().some((item) => item.origin === origin);

  function send(request, saving = {}) {
    requests.add({ request: { ...request, newId: newId() }, ...saving });
    showSaving(saving);
  }

  function save(op, version) {
    dialog(ids.CONFLICT).close();
    const refusal = (count) => ngettext("Correct the marked field to save.", "Correct the marked fields to save.", count);
    sedcore.withDraft(refusal, ({ draft, origin, saved }) => {
      origin.reservedId ??= newId();
      send({ op, draft, version }, { origin, saved });
    });
  }

  // Somebody else, or another tab, may have deleted the open scenario.
  const check = () => sedcore.origin().id && requests.isIdle() && send({ op: "check" });
  window.addEventListener("focus", check);

  function receive(reply) {
    const { item, request } = requests.answered(reply) ?? {};
    if (!request) return;
    if (!dialog(ids.LIBRARY).open && request.op !== "check") say(reply.problem ?? "");
    if (reply.watched && reply.watched.id === sedcore.origin().id) sedcore.amend(sedcore.origin(), { deleted: reply.watched.deleted });
    if (reply.saved) item.saved(reply.saved);
    if (reply.renamed) sedcore.renamed(reply.renamed);
    if (reply.opened) {
      closeDialogs();
      const { version = reply.opened.version } = request;
      sedcore.edit({ op: "open", draft: reply.draft, origin: reply.opened, older: version < reply.opened.version });
    }
    if (reply.conflict) {
      conflict = reply.conflict;
      sedcore.set(ids.CONFLICT_TEXT, { children: reply.text });
      dialog(ids.CONFLICT).showModal();
    }
    showSaving(item);
  }

  async function showLink(id) {
    const link = new URL(`./?scenario=${id}`, location.href).href;
    // There is no clipboard on a plain http:// address, so the link is shown too.
    const copied = await navigator.clipboard?.writeText(link).then(() => true, () => false);
    say(copied ? gettext("Copied the link {link}", { link }) : gettext("The link is {link}", { link }));
  }

  Object.assign(sedcore.actions, {
    library: () => (dialog(ids.LIBRARY).showModal(), requests.refresh()),
    save: () => save("save"),
    "save-copy": () => save("copy"),
    "save-over": () => save("over", conflict.version),
    "library-do"({ dataset: { op, id, name, version } }) {
      if (op === "link") return showLink(id);
      if (op === "history") view.unfolded = view.unfolded === id ? "" : id;
      if (op === "rename" && (name = prompt(gettext("New name"), name)) === null) return;
      send({ op, id, name, version: version && Number(version) });
    },
  });

  window.dash_clientside.library = {
    receive,
    filter(search, shelf) {
      Object.assign(view, { search: search ?? "", shelf });
      requests.refresh();
    },
    follow() {
      const id = new URLSearchParams(location.search).get("scenario");
      if (!id) return sedcore.whenSettled(check);
      // A reload must keep the edits, not open the link again.
      history.replaceState(null, "", location.pathname);
      sedcore.whenSettled(() => send({ op: "open", id }));
    },
  };
})();
