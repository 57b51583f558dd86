// A request queue for a live page: it sends the page's commands, and polls between them while the page is in view.
// `name` is that of its LineIds. A reply with `everyMs` asks to be polled again after that long, and `poll` gives what
// a request without a command should hold.
window.sedcore.line = (name, slug, poll = () => ({})) => {
  const { sedcore } = window;
  const PATIENCE_MS = 8000;
  const NOTICEABLE_MS = 500;
  const TICK_MS = 100;
  let lastReply = {};
  let lastSentAt = 0;
  let isWoken = false;

  // A command's key lets callbacks/shell/once_only.py do it only once.
  function compose(item, isRetry) {
    lastSentAt = performance.now();
    // The command may have taken the place of a poll that failed.
    if (item && isRetry) isWoken = true;
    return { ...(item ? { ...item.command, key: item.key } : poll()), stamp: isRetry ? null : lastReply.stamp };
  }

  const stores = { request: `${name}-request`, reply: `${name}-reply` };
  const commands = sedcore.requestQueue(stores, { compose, patienceMs: PATIENCE_MS, resendsSlow: true });

  function tick() {
    const page = document.getElementById(sedcore.pages[slug].page);
    const now = performance.now();
    page?.toggleAttribute(`data-waiting-${name}`, now - commands.unanswered()[0]?.askedAt > NOTICEABLE_MS);
    const isDue = isWoken || now - lastSentAt > lastReply.everyMs;
    if (!isDue || page?.hidden !== false || !commands.isIdle()) return;
    isWoken = false;
    commands.refresh();
  }

  const wake = () => void (isWoken = true);
  setInterval(tick, TICK_MS);
  // Another tab may have changed things meanwhile.
  window.addEventListener("focus", wake);
  window.addEventListener("beforeunload", (event) => commands.unanswered().length && !sedcore.signedOut && event.preventDefault());
  return {
    wake,
    send(command) {
      const text = JSON.stringify(command);
      // Pressing a button again because the answer is slow asks for nothing new.
      if (commands.unanswered().at(-1)?.text === text) return;
      commands.add({ command, text, askedAt: performance.now(), key: Math.random().toString(36) });
    },
    // Gives the request that a reply answers.
    answered(reply) {
      const answered = commands.answered(reply);
      if (answered) lastReply = reply;
      return answered?.request ?? null;
    },
  };
};

// Empties a field whose text has been used, unless something else has been typed there while the server answered.
window.sedcore.clearIfStill = (id, text) => {
  const field = document.getElementById(id);
  if (field.value !== text) return;
  if (field.matches("select")) field.value = "";
  else window.sedcore.set(id, { value: "" });
};
