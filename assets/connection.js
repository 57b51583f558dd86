// The one wrapper of fetch. It says whose page is asking, and shows the server's refusals, of which Dash says nothing.
// While the server is away it holds Dash's requests, so that no page is left half drawn.
(() => {
  const { sedcore } = window;
  const RETRY_MS = 1500;
  // What a reverse proxy answers while the server behind it is down.
  const GATEWAY_ERRORS = [502, 504];
  const plainFetch = window.fetch;
  const person = document.querySelector('meta[name="sedcore-person"]')?.dataset.person;
  const release = document.querySelector('meta[name="sedcore-release"]').content;
  // While the server is away, a promise of its return.
  let serverBack = null;

  sedcore.isOffline = () => serverBack !== null;

  function showBanner(tag, settings) {
    const banner = Object.assign(document.createElement(tag), settings);
    banner.setAttribute("role", "alert");
    (document.querySelector("header") ?? document.body).append(banner);
    return banner;
  }

  async function showRefusal(reply) {
    const isExplained = reply.headers.get("Content-Type")?.startsWith("text/plain");
    const textContent = isExplained ? await reply.clone().text() : sedcore.gettext("The server answered with error {status}.", { status: reply.status });
    document.querySelector(".refusal")?.remove();
    const banner = showBanner("button", { className: "banner refusal", textContent, onclick: () => banner.remove() });
  }

  async function reach(address, settings) {
    const reply = await plainFetch(address, settings);
    if (GATEWAY_ERRORS.includes(reply.status)) throw new TypeError("The server is down.");
    return reply;
  }

  async function waitForServer() {
    const textContent = sedcore.gettext("The server is not answering. Your work is kept, and the page carries on when it is back.");
    const banner = showBanner("p", { id: sedcore.ids.shell.CONNECTION_LOST, className: "banner", textContent });
    do await new Promise((resume) => setTimeout(resume, RETRY_MS));
    while (!(await reach(`${sedcore.base()}healthz`).catch(() => false)));
    banner.remove();
    serverBack = null;
    window.dispatchEvent(new Event("server-back"));
  }

  async function reachPatiently(address, settings) {
    for (;;) {
      try {
        return await reach(address, settings);
      } catch (error) {
        if (error.name !== "TypeError" || !/\/_dash-(update-component|layout\/)/.test(address)) throw error;
        serverBack ??= waitForServer();
        // A queue sends its own requests again, and keeps count.
        if (settings.body && sedcore.isQueued(JSON.parse(settings.body).output)) throw error;
        await serverBack;
      }
    }
  }

  window.fetch = async (address, settings) => {
    const headers = new Headers(settings?.headers);
    if (person) headers.set("Sedcore-Person", person);
    headers.set("Sedcore-Release", release);
    const reply = await reachPatiently(address, { ...settings, headers });
    // The session has ended, or is somebody else's. The address leads to signing in and back, and the draft is stored.
    if (reply.status === 401) {
      sedcore.signedOut = true;
      location.reload();
      return new Promise(() => {}); // the page is going, and has no use for the reply
    }
    if (reply.status >= 400 && reply.url.includes("/_dash-")) await showRefusal(reply);
    return reply;
  };
})();
