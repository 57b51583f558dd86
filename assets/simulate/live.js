// Makes the results follow the editor. Each edit is sent to callbacks/simulate/live.py at once, beside the editor's
// own request, and only the answer to the newest is shown. The verdict and trends come first, and then the rest.
(() => {
  const { sedcore } = window;
  const { gettext, results, keptRuns } = sedcore;
  const { kept, keep } = keptRuns;
  const ids = sedcore.ids.simulate;
  const FIRST_PARTS = ["answer", "trends"];
  const LATER_PARTS = ["iso", "moments", "flux"];
  const ALL_PARTS = [...FIRST_PARTS, ...LATER_PARTS];
  // In the order of asking. The server makes each group while the page draws the one before.
  const GROUPS = [FIRST_PARTS, ["iso"], ["moments", "flux"]];
  const RETRY_MS = 1000;
  const TIMEOUT_MS = 60000;
  // Most answers come sooner, and the results would only blink.
  const MARK_AFTER_MS = 400;
  const tab = Math.random().toString(36).slice(2);

  let choices = { units: storedUnits(), isoView: "lines", levels: null, trendView: "main" };
  let isPageUp = false;
  // The editor's draft once every edit is in it: {draft, inputs, isValid}. Null while it is being edited.
  let settled = null;
  // The number of the newest question, and whether it is still out.
  let newest = 0;
  let isAsking = false;
  // The last full answer: its `outcome`, any `message`, and the `draft` that it is about, as JSON.
  let answered = null;
  // The parts of the run on show that the page lacks, or has for other choices.
  const missing = new Set();
  let isFetchingParts = false;
  // The parts on show that came without their range.
  const unranged = new Set();
  let isFindingRanges = false;
  // Counts what has been put on show, so that parts of an earlier run are known when they come late.
  let edition = 0;
  let showsPreview = false;
  // During a drag: the editor's `work` at its start, and the `action` that is yet to be sent.
  let drag = null;
  let beforeDrag = null;
  // Set from the opening of another scenario until its run is on show, or has been started as a job.
  let isOpening = !kept.shown;
  // Of Run: the `tag` of the job under way, whether a newer run has been shown since, and whether an opening has started it.
  const job = { tag: undefined, isOvertaken: false, isStarted: false };
  let markTimer = null;

  // Dash has not read its own store yet when the first question goes.
  function storedUnits() {
    try {
      return JSON.parse(localStorage.getItem(`_dash_persistence.${sedcore.ids.shell.UNITS}.value.true`))[0];
    } catch {
      return "metric";
    }
  }

  const isWatched = () => !isPageUp || sedcore.page === "simulate";
  const lack = (parts) => parts.forEach((part) => missing.add(part));
  const baseline = () => kept.pinned ?? beforeDrag;

  async function post(question) {
    const body = JSON.stringify({ ...choices, unit: sedcore.chosenUnit(), time: sedcore.cursor.chosenSeconds(), baseline: question.parts.includes("trends") ? baseline() : null, ...question });
    const settings = { method: "POST", headers: { "Content-Type": "application/json" }, body, signal: AbortSignal.timeout(TIMEOUT_MS) };
    try {
      if (sedcore.isOffline()) return { outcome: "waiting" };
      const reply = await fetch(`${sedcore.base()}_results`, settings);
      if (reply.ok) return await reply.json();
      const isExplained = reply.headers.get("Content-Type")?.startsWith("text/plain");
      return isExplained ? { outcome: "failed", message: await reply.text() } : { outcome: "waiting" };
    } catch {
      return { outcome: "waiting" };
    }
  }

  // Asks until the server and a worker are there. Gives null once the answer is no longer wanted.
  async function postPatiently(question, isWanted) {
    while (isWanted()) {
      const reply = await post(question);
      if (!isWanted()) break;
      if (reply.outcome !== "waiting") return reply;
      mark("waiting");
      await new Promise((resume) => setTimeout(resume, RETRY_MS));
    }
    return null;
  }

  function mark(state, message) {
    clearTimeout(markTimer);
    markTimer = null;
    const texts = {
      solving: gettext("Solving…"),
      waiting: gettext("Waiting for the solver…"),
      invalid: gettext("The inputs have errors. These results are from before."),
      long: gettext("The inputs have changed, and this run is a long one. Press Run to update it."),
    };
    if (state === "shown") results.mark("", "");
    else if (state === "preview") results.mark("preview", gettext("Preview, on a coarse grid"));
    else if (kept.shown) results.mark("stale", message ?? texts[state]);
    else results.say(message ?? { ...texts, waiting: gettext("Waiting for the solver… After an install it is compiled once, which takes a minute or two."), invalid: gettext("The results appear here."), long: gettext("This run is a long one. Press Run.") }[state]);
  }

  function markSoon(state) {
    markTimer ??= setTimeout(() => mark(state), MARK_AFTER_MS);
  }

  function nameBaseline() {
    const name = kept.pinned ? gettext("Against the baseline:") : beforeDrag ? gettext("Against before the drag:") : "";
    results.nameBaseline(name, Boolean(kept.pinned));
  }

  function showReply({ updates, lacksBaseline, unranged: parts = [] }) {
    results.show(updates);
    if (!showsPreview) parts.forEach((part) => unranged.add(part));
    if (lacksBaseline) {
      keep("pinned", null);
      beforeDrag = null;
      results.show({ [ids.CHANGES]: { children: gettext("The baseline is no longer on the server.") } });
    }
    if (updates[ids.TRENDS]) nameBaseline();
  }

  function putOnShow(run, parts, isPassing) {
    if (run.tag !== kept.shown?.tag) results.show({ [ids.ACCURACY]: { children: null } });
    if (isOpening) {
      sedcore.cursor.release();
      sedcore.charts.forgetZoom();
    }
    keptRuns.list(run, isPassing && !isOpening);
    keep("shown", run);
    isOpening = showsPreview = false;
    edition += 1;
    missing.clear();
    unranged.clear();
    lack(parts);
  }

  async function fetchMissingParts() {
    if (isFetchingParts || isAsking || drag || !kept.shown || !missing.size || !isWatched()) return;
    const parts = GROUPS.map((group) => group.filter((part) => missing.has(part))).find((group) => group.length);
    const asked = edition;
    parts.forEach((part) => missing.delete(part));
    isFetchingParts = true;
    const reply = await postPatiently({ run: kept.shown, parts }, () => edition === asked);
    isFetchingParts = false;
    if (reply?.outcome === "gone") lose(reply.message);
    // A preview has come between, and the drag may yet be cancelled.
    if (!reply && showsPreview) lack(parts);
    catchUp();
    if (reply?.outcome === "shown") showReply(reply);
    if (reply?.outcome === "failed") mark("failed", reply.message);
    findRanges();
  }

  // Once all else is on show. The request has the newest question's number, so the next edit ends it in the worker.
  async function findRanges() {
    if (isFindingRanges || isFetchingParts || isAsking || drag || !kept.shown || !unranged.size || !isWatched()) return;
    const parts = [...unranged];
    const [asked, number] = [edition, newest];
    isFindingRanges = true;
    const reply = await post({ tab, number, run: kept.shown, parts, findsRanges: true });
    if (reply.outcome === "waiting") await new Promise((resume) => setTimeout(resume, RETRY_MS));
    isFindingRanges = false;
    if (edition === asked && !["waiting", "superseded"].includes(reply.outcome)) {
      parts.forEach((part) => unranged.delete(part));
      if (reply.outcome === "ranged") refresh(...parts);
    }
    findRanges();
  }

  // The run on show cannot be had. If the editor's draft is short, the next question brings a run back.
  function lose(message) {
    answered = kept.shown.draft ? { ...answered, outcome: "failed", message } : null;
    keep("recent", kept.recent.filter(({ id }) => id !== kept.shown.id));
    keep("shown", null);
    results.mark("", "");
    results.say(message);
  }

  async function ask(work, quality = "full") {
    const number = ++newest;
    const choicesSent = choices;
    isAsking = true;
    if (!showsPreview) markSoon("solving");
    const reply = await postPatiently({ tab, number, work, quality, parts: FIRST_PARTS }, () => number === newest);
    if (!reply) return;
    isAsking = false;
    if (quality === "preview") return takePreview(reply);
    const { outcome, message, run } = reply;
    answered = { outcome, message, draft: JSON.stringify(work.draft && !work.actions?.length ? work.draft : run?.draft) };
    if (outcome === "shown") {
      putOnShow(run, choices === choicesSent ? LATER_PARTS : ALL_PARTS, true);
      job.isOvertaken = true;
      if (isPageUp && !job.tag) sedcore.setChanged({ [sedcore.ids.editor.RUN.status]: { children: "" } });
      fetchMissingParts(); // the server works on those while the trends are drawn
      showReply(reply);
      mark("shown");
    }
    catchUp();
  }

  function takePreview(reply) {
    if (reply.outcome === "shown") {
      showsPreview = true;
      edition += 1;
      showReply(reply);
    }
    mark(reply.outcome === "shown" ? "preview" : reply.outcome, reply.message);
    previewDrag();
  }

  // One preview is out at a time, so a slow server gets fewer of them.
  function previewDrag() {
    if (!drag?.action || isAsking) return;
    const { work, action } = drag;
    drag.action = null;
    beforeDrag = kept.shown; // it may have come only since the drag began
    ask({ ...work, actions: [...work.actions, action] }, "preview");
  }

  // Once nothing is under way: does whatever the page still needs to match the editor.
  function catchUp() {
    if (drag) previewDrag();
    if (isAsking || drag) return;
    if (showsPreview) lack(FIRST_PARTS);
    showsPreview = false;
    if (settled) matchDraft(settled);
    fetchMissingParts();
    setTimeout(findRanges);
  }

  function matchDraft({ draft, inputs, isValid }) {
    if (!isValid) return mark("invalid");
    const longRun = kept.recent.find((run) => run.tag === inputs && !run.draft);
    if (longRun && kept.shown?.id !== longRun.id) putOnShow({ id: longRun.id, tag: inputs }, ALL_PARTS, true);
    const isOnShow = kept.shown?.tag === inputs;
    const isAnswered = answered?.draft === JSON.stringify(draft) && (isOnShow || answered.outcome !== "shown");
    if (!longRun && !isAnswered) return ask({ draft });
    if (isOnShow) return mark("shown");
    if (answered.outcome === "long" && isOpening && !job.isStarted) {
      job.isStarted = true;
      sedcore.runAsJob();
    }
    mark(job.tag === inputs ? "solving" : answered.outcome, answered.message);
  }

  document.addEventListener("sedcore:edit", ({ detail: { opens, changesInputs } }) => {
    settled = null;
    if (opens) {
      keptRuns.keepLatest();
      isOpening = true;
      job.isStarted = false;
    }
    if (!changesInputs) return;
    if (!drag) beforeDrag = null;
    const work = sedcore.work();
    if (work && isWatched()) ask(work);
    else markSoon("solving");
  });

  document.addEventListener("sedcore:draft", ({ detail }) => {
    settled = detail;
    catchUp();
  });

  // A run that is too long to follow the edits still follows the choice of a unit.
  document.addEventListener("change", ({ target }) => target.closest('[data-choice="unit"]') && lack(ALL_PARTS));

  document.addEventListener("sedcore:run", () => (job.isOvertaken = false));

  document.addEventListener("sedcore:drag-start", () => {
    const work = sedcore.work();
    if (!work || !isWatched() || !kept.shown) return;
    drag = { work, earlierGhost: beforeDrag };
    beforeDrag = kept.shown;
    nameBaseline();
    results.holdStill();
  });

  document.addEventListener("sedcore:drag-move", ({ detail }) => {
    if (!drag) return;
    drag.action = detail.action;
    previewDrag();
  });

  document.addEventListener("sedcore:drag-end", ({ detail }) => {
    if (!drag) return;
    if (detail.cancelled) {
      beforeDrag = drag.earlierGhost;
      nameBaseline();
      newest += 1;
      isAsking = false;
    }
    drag = null;
    results.letGo();
    catchUp();
  });

  function refresh(...parts) {
    lack(parts);
    fetchMissingParts();
  }

  function takeJob(done) {
    const isShort = kept.shown?.tag === done.tag && kept.shown.draft;
    const run = isShort ? { ...done, draft: kept.shown.draft } : done;
    keep("job", done.id);
    if (job.isOvertaken && done.tag !== kept.shown?.tag) {
      keptRuns.keepLatest();
      keptRuns.list(run, false);
    } else {
      putOnShow(run, ALL_PARTS, false);
    }
  }

  Object.assign(sedcore.actions, {
    pin() {
      if (!kept.pinned) keptRuns.keepLatest();
      keep("pinned", kept.pinned ? null : kept.shown);
      beforeDrag = null;
      nameBaseline();
      refresh("trends");
    },
    "run-file": ({ id }) => sedcore.set(ids.RUN_FILE_REQUEST, { data: { run: kept.shown, button: id, at: Date.now() } }),
    "check-accuracy": () => sedcore.set(ids.ACCURACY_JOB.request, { data: { tag: kept.shown, at: Date.now() } }),
    // A link cannot carry the draft, so the server is first made to have the run.
    async "run-profiles"() {
      const { id, tag, draft } = kept.shown;
      const found = await postPatiently({ run: { id, tag, draft }, parts: [] }, () => true);
      Object.assign(document.createElement("a"), { href: `${sedcore.base()}run-profiles/${found.id ?? id}?${new URLSearchParams({ unit: sedcore.chosenUnit() })}`, download: "" }).click();
    },
  });

  sedcore.live = { refresh };
  window.dash_clientside.live = {
    choose(units, isoView, levels, trendView) {
      const before = choices;
      // The levels were in the other unit.
      if (isPageUp && units !== before.units && levels) sedcore.set(ids.LEVELS, { value: (levels = "") });
      const chosen = { units, isoView, levels: levels || null, trendView };
      if (JSON.stringify(chosen) !== JSON.stringify(before)) choices = chosen;
      isPageUp = true;
      if (units !== before.units) lack(ALL_PARTS);
      if (isoView !== before.isoView || chosen.levels !== before.levels) missing.add("iso");
      if (trendView !== before.trendView) missing.add("trends");
      results.pageChanged();
      keptRuns.pageChanged(units);
      fetchMissingParts();
      findRanges();
    },
    followJob(done, running) {
      const wasRunning = job.tag;
      job.tag = running?.tag;
      // After a reload, the opened scenario's job may be under way already.
      job.isStarted ||= Boolean(running) && !wasRunning;
      if (done && done.id !== kept.job) takeJob(done);
      else if (job.tag === wasRunning) return;
      catchUp();
    },
    showAccuracy({ tag, children }) {
      if (tag === kept.shown?.tag) results.show({ [ids.ACCURACY]: { children } });
    },
  };

  // The first results are asked for while Dash is still starting.
  function start() {
    const work = sedcore.work();
    results.say(gettext("Solving…"));
    nameBaseline();
    if (kept.shown) lack(ALL_PARTS);
    if (work?.inputs && work.inputs === kept.shown?.tag && !work.actions.length) {
      answered = { outcome: "shown", draft: JSON.stringify(kept.shown.draft) };
      fetchMissingParts();
    } else if (work) {
      ask(work);
    }
  }
  if (document.querySelector('meta[name="sedcore-person"]')?.dataset.edits !== "no") start();
})();
