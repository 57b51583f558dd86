// A line to the server for a live page, through the stores `name`-request and `name`-reply. It carries one request at
// a time, so that commands keep their order. A reply with `everyMs` asks to be polled again after that long.
// `poll` gives what a request without a command should hold.
window.sedcore.line = (name, page, poll = () => ({})) => {
  const FIRST_PATIENCE_MS = 8000;
  const LONGEST_PATIENCE_MS = 64000;
  const NOTICEABLE_MS = 500;
  const commands = [];
  let number = 0;
  let sentAt = 0;
  let patience = FIRST_PATIENCE_MS;
  let waiting = null;
  let wanted = false;
  let last = {};

  const pending = () => [waiting, ...commands].filter((request) => request?.command);

  function pump() {
    const pageElement = document.getElementById(`page-${page}`);
    pageElement?.toggleAttribute(`data-waiting-${name}`, performance.now() - pending()[0]?.askedAt > NOTICEABLE_MS);
    if (document.getElementById("connection-lost")) return void (sentAt = -Infinity);
    const elapsed = performance.now() - sentAt;
    if (waiting && elapsed < patience) return;
    // A command goes even if its page has been left meanwhile.
    const pollIsDue = pageElement?.hidden === false && (waiting || wanted || elapsed > last.everyMs);
    if (!pending().length && !pollIsDue) return;
    if (waiting) {
      // It goes again, and its key says that it is not a second command. Dash then drops the first reply, so a slow
      // server must get longer each time.
      patience = Math.min(2 * patience, LONGEST_PATIENCE_MS);
      waiting.stamp = null;
    } else {
      wanted &&= commands.length > 0;
      waiting = { ...(commands.shift() ?? poll()), stamp: last.stamp };
    }
    waiting.number = ++number;
    sentAt = performance.now();
    window.sedcore.set(`${name}-request`, { data: structuredClone({ ...waiting, asked: undefined }) });
  }

  const wake = () => void (wanted = true);
  setInterval(pump, 100);
  // Another tab may have changed things meanwhile.
  window.addEventListener("focus", wake);
  window.addEventListener("beforeunload", (event) => pending().length && !window.sedcore.signedOut && event.preventDefault());
  return {
    wake,
    send(command) {
      const asked = JSON.stringify(command);
      // Pressing a button again because the answer is slow asks for nothing new.
      if (pending().at(-1)?.asked === asked) return;
      commands.push({ ...command, asked, askedAt: performance.now(), key: Math.random().toString(36) });
      pump();
    },
    // Gives the request that a reply answers.
    answered(reply) {
      if (!waiting || reply?.number !== waiting.number) return null;
      const request = waiting;
      if (performance.now() - sentAt < FIRST_PATIENCE_MS / 2) patience = FIRST_PATIENCE_MS;
      waiting = null;
      last = reply;
      return request;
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
