// The one way in which a script talks to the server: a queue of requests, through the two stores of a LineIds. One
// request is out at a time, so none overtakes another. The reply must carry its request's `sequence`.
// It reads Dash's own store, so run tests/browser/shell/test_slow_typing.py after an upgrade of Dash.
(() => {
  const { sedcore } = window;
  const STAGES = ["requested", "prioritized", "blocked", "executing", "watched", "executed"];
  const MOST_PATIENCE_FACTOR = 8;
  const replyStores = [];

  // Read from Dash's own store. A callback leaves it once it is answered or has failed.
  sedcore.pendingCallbacks = () => {
    const { callbacks } = window.dash_stores[0].getState();
    return STAGES.flatMap((stage) => callbacks[stage]).map(({ callback }) => callback);
  };

  const fills = (output, store) => output.includes(`${store}.data`);

  // Whether the callback with this output answers a queue.
  sedcore.isQueued = (output) => replyStores.some((store) => fills(output, store));

  // compose(item, isRetry)  gives the request each time that it is sent. A refresh has no item.
  // patienceMs              is how long it takes until a request is overdue. One that has failed then goes again.
  // resendsSlow             sends it again even if it has not failed. The server must then do a repeat only once.
  // mostTries               limits the sending of one request; onGiveUp(item) is called after the last.
  // onOverdue(item)         is called each time that the patience runs out.
  // isReady()               holds everything back while it is false.
  // doLocally(item)         may carry out an item itself, in its turn, and return true. A refresh follows.
  // deliver(request)        asks by way of a page's own callback, in place of the request store. That callback is
  //                         still awaited and sent again like any other.
  sedcore.requestQueue = (stores, options) => {
    const { compose, patienceMs, resendsSlow = false, mostTries = Infinity } = options;
    const { onGiveUp, onOverdue, isReady = () => true, doLocally = () => false, deliver } = options;
    const waiting = [];
    let current = null;
    let needsRefresh = false;
    let sequence = 0;
    let patience = patienceMs;
    let timer = null;
    if (!deliver) replyStores.push(stores.reply);

    function schedule(step, delayMs) {
      clearTimeout(timer);
      timer = setTimeout(step, delayMs);
    }

    function sendNext(isRetry = false) {
      if (current || !isReady()) return;
      while (waiting.length && doLocally(waiting[0])) {
        waiting.shift();
        needsRefresh = true;
      }
      if (!waiting.length && !needsRefresh) return;
      needsRefresh = false;
      current = { item: waiting.shift(), tries: 0 };
      transmit(isRetry);
    }

    function transmit(isRetry) {
      schedule(overdue, patience);
      if (sedcore.isOffline()) return;
      current.tries += 1;
      current.sentAt = performance.now();
      current.request = { ...compose(current.item, isRetry), sequence: ++sequence };
      if (deliver) deliver(current.request);
      else sedcore.set(stores.request, { data: structuredClone(current.request) });
    }

    function overdue() {
      onOverdue?.(current.item);
      retry();
    }

    // Dash discards the reply to a request that another overtakes. On a slow line, none might ever arrive.
    function retry() {
      const isOnItsWay = sedcore.pendingCallbacks().some(({ output }) => fills(output, stores.reply));
      if (sedcore.isOffline() || (isOnItsWay && !resendsSlow)) return schedule(overdue, patience);
      if (resendsSlow) patience = Math.min(2 * patience, MOST_PATIENCE_FACTOR * patienceMs);
      const { item, tries } = current;
      // A refresh that fails gives way to an item, which may be what mends the fault.
      const givesWay = !item && waiting.length > 0;
      if (!givesWay && tries < mostTries) return transmit(true);
      finish();
      if (!givesWay) onGiveUp?.(item);
      sendNext(true);
    }

    function finish() {
      clearTimeout(timer);
      current = null;
    }

    // At once, or after a pause in which the waiting items may still be amended.
    function send(pauseMs) {
      if (current) return;
      if (pauseMs === undefined) sendNext();
      else schedule(() => sendNext(), pauseMs);
    }

    window.addEventListener("server-back", () => current && retry());

    return {
      send,
      // The items that have not been sent, oldest first.
      waiting,
      // Those, after the one that is out.
      unanswered: () => (current?.item ? [current.item, ...waiting] : [...waiting]),
      isIdle: () => !current && !waiting.length && !needsRefresh,
      add(item, pauseMs) {
        waiting.push(item);
        send(pauseMs);
      },
      // Asks for a reply to a request that is made from now on. Any item's reply will do.
      refresh(pauseMs) {
        needsRefresh = true;
        send(pauseMs);
      },
      // Gives the `item` and `request` that a reply answers, or null if it is outdated. The next request goes once
      // the caller has dealt with this reply.
      answered(reply) {
        if (!current?.request || reply?.sequence !== current.request.sequence) return null;
        const answered = current;
        finish();
        if (performance.now() - answered.sentAt < patienceMs / 2) patience = patienceMs;
        queueMicrotask(() => sendNext());
        return answered;
      },
    };
  };
})();
