// The library's buttons. Requests go one at a time, so that a second Save builds on the version that the first made.
(() => {
  const { sedcore } = window;
  const RETRY_MS = 3000, MOST_TRIES = 3;
  const view = { search: "", shelf: "saved", unfolded: "" };
  // Each waiting request is a function, called when its turn comes.
  let waiting = [], sent = null, sequence = 0, timer = null, conflict = null;

  const dialog = (id) => document.getElementById(id);
  const closeDialogs = () => ["library", "conflict"].forEach((id) => dialog(id).close());
  const say = (text) => sedcore.set(dialog("library").open ? "library-message" : "editor-message", { children: text });

  // The browser names what it adds to the library, so that every request may be sent twice.
  const newId = () => [...crypto.getRandomValues(new Uint8Array(8))].map((byte) => byte.toString(16).padStart(2, "0")).join("");

  function ask(make) {
    waiting.push(make);
    if (!sent) sendNext();
  }

  function sendNext() {
    const saving = sent?.origin;
    sent = waiting.shift()?.();
    for (const origin of [saving, sent?.origin]) if (origin) sedcore.amend(origin, {});
    if (!sent) return;
    sent.request.newId = newId();
    sent.tries = 0;
    transmit();
  }

  function transmit() {
    sent.tries += 1;
    sedcore.set("library-request", { data: { ...sent.request, ...view, watched: sedcore.origin().id, sequence: ++sequence } });
    timer = setTimeout(retry, RETRY_MS);
  }

  // A reply is waited for however long it takes. Only a request that has failed goes again.
  function retry() {
    if (sedcore.isAwaiting("library-reply") || document.getElementById("connection-lost")) timer = setTimeout(retry, RETRY_MS);
    else if (sent.tries < MOST_TRIES) transmit();
    else {
      if (sent.request.op !== "check") say("The library did not take that. Try again in a while, or use Download to keep the scenario.");
      sendNext();
    }
  }

  const send = (request) => ask(() => ({ request }));
  const refresh = () => waiting.length || send({ op: "list" });

  function save(op, version) {
    dialog("conflict").close();
    sedcore.withDraft("save", ({ draft, origin, saved }) => {
      origin.reservedId ??= newId();
      ask(() => ({ request: { op, draft, id: origin.id ?? origin.reservedId, version: version ?? origin.version }, origin, saved }));
    });
  }

  // Somebody else, or another tab, may have deleted the open scenario.
  const check = () => sedcore.origin().id && !sent && send({ op: "check" });
  window.addEventListener("focus", check);
  sedcore.isSaving = (origin) => sent?.origin === origin;

  function receive(reply) {
    if (!sent || reply.sequence !== sequence) return;
    clearTimeout(timer);
    if (!dialog("library").open && sent.request.op !== "check") say(reply.problem ?? "");
    if (reply.watched && reply.watched.id === sedcore.origin().id) sedcore.amend(sedcore.origin(), { deleted: reply.watched.deleted });
    if (reply.saved) sent.saved(reply.saved);
    if (reply.renamed) sedcore.renamed(reply.renamed);
    if (reply.opened) {
      closeDialogs();
      const { version = reply.opened.version } = sent.request;
      sedcore.edit({ op: "open", draft: reply.draft, origin: reply.opened, older: version < reply.opened.version });
    }
    if (reply.conflict) {
      conflict = reply.conflict;
      sedcore.set("conflict-text", { children: reply.text });
      dialog("conflict").showModal();
    }
    sendNext();
  }

  async function showLink(id) {
    const link = new URL(`./?scenario=${id}`, location.href).href;
    // There is no clipboard on a plain http:// address, so the link is shown too.
    const copied = await navigator.clipboard?.writeText(link).then(() => true, () => false);
    say(`${copied ? "Copied the link" : "The link is"} ${link}`);
  }

  Object.assign(sedcore.actions, {
    library: () => (dialog("library").showModal(), refresh()),
    save: () => save("save"),
    "save-copy": () => save("copy"),
    "save-over": () => save("over", conflict.version),
    "library-do"({ dataset: { op, id, name, version } }) {
      if (op === "link") return showLink(id);
      if (op === "history") view.unfolded = view.unfolded === id ? "" : id;
      if (op === "rename" && (name = prompt("New name", name)) === null) return;
      send({ op, id, name, version: version && Number(version) });
    },
  });

  window.dash_clientside.library = {
    receive,
    filter(search, shelf) {
      Object.assign(view, { search: search ?? "", shelf });
      refresh();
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
