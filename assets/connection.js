// Says when the server cannot be reached, and holds Dash's requests until it can, so that no page is left half drawn.
(() => {
  const RETRY_MS = 1500;
  // What a reverse proxy answers while the server behind it is down.
  const GATEWAY_ERRORS = [502, 504];
  const plainFetch = window.fetch;
  let back = null;

  async function reach(...request) {
    const reply = await plainFetch(...request);
    if (GATEWAY_ERRORS.includes(reply.status)) throw new TypeError("The server is down.");
    return reply;
  }

  async function waitForServer() {
    const textContent = "The server is not answering. Your work is kept, and the page carries on when it is back.";
    const notice = Object.assign(document.createElement("p"), { id: "connection-lost", className: "banner", role: "alert", textContent });
    (document.querySelector("header") ?? document.body).append(notice);
    do await new Promise((resume) => setTimeout(resume, RETRY_MS));
    while (!(await reach(`${window.sedcore.base()}healthz`).catch(() => false)));
    notice.remove();
    back = null;
  }

  window.fetch = async (address, settings) => {
    for (;;) {
      try {
        return await reach(address, settings);
      } catch (error) {
        if (error.name !== "TypeError" || !String(address).includes("/_dash-update-component")) throw error;
        back ??= waitForServer();
        // A "-reply" store has a script of its own, which knows whether its request may be sent twice.
        if (JSON.parse(settings.body).output.includes("-reply.data")) throw error;
        await back;
      }
    }
  };
})();
