// After a form's answer, fetches it again with its range from callbacks/steady/ranges.py. Dash would make buttons wait.
(() => {
  const { sedcore } = window;
  // Typing and sliding bring a newer answer sooner than this.
  const PAUSE_MS = 150;
  const RETRY_MS = 1000;
  const tab = Math.random().toString(36).slice(2);
  // By form, the number of its newest answer.
  const newest = new Map();

  const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));
  const isSliding = () => Boolean(document.querySelector("[data-slides] input:active"));

  async function post(store, question) {
    const settings = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(question) };
    try {
      if (sedcore.isOffline()) return { outcome: "waiting" };
      const reply = await fetch(`${sedcore.base()}_ranges/${store}`, settings);
      return reply.ok ? await reply.json() : { outcome: reply.status > 500 ? "waiting" : "dropped" };
    } catch {
      return { outcome: "waiting" };
    }
  }

  async function fetchRange(store, kept, { draft, units }, number) {
    const answerOnShow = () => JSON.stringify(window.dash_component_api.getLayout(store).props.data);
    const isWanted = () => newest.get(store) === number && answerOnShow() === JSON.stringify(kept);
    do await pause(PAUSE_MS);
    while (isSliding() && isWanted());
    while (isWanted()) {
      const reply = await post(store, { tab: `${tab} ${store}`, number, draft, units, typed: kept.values });
      if (reply.outcome === "shown" && isWanted()) sedcore.setAll(reply.updates);
      if (reply.outcome !== "waiting") return;
      await pause(RETRY_MS);
    }
  }

  window.dash_clientside.ranges = {
    follow(kept, store, shown) {
      const number = (newest.get(store) ?? 0) + 1;
      newest.set(store, number);
      if (kept && shown?.draft?.material.ensemble) fetchRange(store, kept, shown, number);
    },
  };
})();
