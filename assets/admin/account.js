// Shows why the server refused a request, of which Dash says nothing, and looks after the account menu.
(() => {
  function show(text) {
    document.querySelector(".refusal")?.remove();
    const note = Object.assign(document.createElement("button"), { className: "banner refusal", textContent: text });
    note.setAttribute("role", "alert");
    note.onclick = () => note.remove();
    (document.querySelector("header") ?? document.body).append(note);
  }

  const plainFetch = window.fetch;
  const person = document.querySelector('meta[name="sedcore-person"]')?.dataset.person;
  window.fetch = async (address, settings) => {
    const headers = new Headers(settings?.headers);
    if (person) headers.set("Sedcore-Person", person);
    const reply = await plainFetch(address, { ...settings, headers });
    // The session has ended, or is somebody else's. The address leads to signing in and back, and the draft is stored.
    if (reply.status === 401) {
      window.sedcore.signedOut = true;
      location.reload();
      return new Promise(() => {}); // the page is going, and has no use for the reply
    }
    if (reply.status >= 400 && reply.url.includes("/_dash-")) {
      const explained = reply.headers.get("Content-Type")?.startsWith("text/plain");
      show(explained ? await reply.clone().text() : `The server answered with error ${reply.status}.`);
    }
    return reply;
  };

  const closeMenu = () => document.querySelector(".account[open]")?.removeAttribute("open");
  document.addEventListener("click", ({ target }) => target.closest(".account") || closeMenu());

  window.addEventListener(
    "keydown",
    (event) => {
      if (event.key === "Escape") closeMenu();
      // Without the editor, its shortcuts have nothing to act on.
      if ((event.ctrlKey || event.metaKey) && document.querySelector(".no-editor")) event.stopPropagation();
    },
    { capture: true },
  );
})();
