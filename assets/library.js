// The library's buttons. Requests go one at a time, so that a second Save builds on the version that the first made.
(() => {
  const { sedcore } = window;
  const PATIENCE_MS = 10000;
  const view = { search: "", shelf: "saved", unfolded: "" };
  // Each waiting request is a function, called when its turn comes.
  let waiting = [], sent = null, sequence = 0, timer = null, conflict = null;

  const dialog = (id) => document.getElementById(id);
  const closeDialogs = () => ["library", "conflict"].forEach((id) => dialog(id).close());
  const say = (text) => sedcore.set(dialog("library").open ? "library-message" : "editor-message", { children: text });

  function ask(make) {
    waiting.push(make);
    if (!sent) sendNext();
  }

  function sendNext() {
    sent = waiting.shift()?.();
    if (!sent) return;
    sedcore.set("library-request", { data: { ...sent.request, ...view, sequence: ++sequence } });
    timer = setTimeout(() => {
      [waiting, sent] = [[], null];
      say("The server is not answering, so the library may not have your change. Try again when it is back.");
    }, PATIENCE_MS);
  }

  const send = (request) => ask(() => ({ request }));
  const refresh = () => waiting.length || send({ op: "list" });

  function save(op, version) {
    dialog("conflict").close();
    sedcore.withDraft("save", ({ draft, origin, saved }) =>
      ask(() => ({ request: { op, draft, id: origin.id, version: version ?? origin.version }, saved })),
    );
  }

  function receive(reply) {
    if (!sent || reply.sequence !== sequence) return;
    clearTimeout(timer);
    if (!dialog("library").open) say(reply.problem ?? "");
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
      if (!id) return;
      // A reload must keep the edits, not open the link again.
      history.replaceState(null, "", location.pathname);
      sedcore.whenSettled(() => send({ op: "open", id }));
    },
  };
})();
