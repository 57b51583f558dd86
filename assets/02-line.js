// A line to the server for a live page, through the stores `name`-request and `name`-reply. It carries one request at
// a time, so that commands keep their order. A reply with `everyMs` asks to be polled again after that long.
window.sedcore.line = (name, page) => {
  const PATIENCE_MS = 8000;
  const commands = [];
  let [number, sentAt, waiting, wanted, last] = [0, 0, null, false, {}];

  function pump() {
    if (document.getElementById("connection-lost")) return void (sentAt = -Infinity);
    const elapsed = performance.now() - sentAt;
    if (document.getElementById(`page-${page}`)?.hidden !== false || (waiting && elapsed < PATIENCE_MS)) return;
    if (!waiting && !commands.length && !wanted && !(elapsed > last.everyMs)) return;
    // An unanswered request goes again. Its key tells the server that it is not a second command.
    waiting = { ...(waiting ?? commands.shift()), number: ++number, stamp: waiting ? null : last.stamp };
    [sentAt, wanted] = [performance.now(), false];
    window.sedcore.set(`${name}-request`, { data: waiting });
  }

  const wake = () => void (wanted = true);
  setInterval(pump, 100);
  // Another tab may have changed things meanwhile.
  window.addEventListener("focus", wake);
  return {
    wake,
    send(command) {
      commands.push({ ...command, key: Math.random().toString(36) });
      pump();
    },
    // Gives the request that a reply answers.
    answered(reply) {
      if (!waiting || reply?.number !== waiting.number) return null;
      const request = waiting;
      [waiting, last] = [null, reply];
      return request;
    },
  };
};
