// The Compare and Study pages: the list of recent runs, and the buttons that start a study.
(() => {
  const { sedcore } = window;
  const MOST_RECENT = 6;
  let awaitsSweep = false;

  // A run of the same inputs takes the place of the earlier one.
  function remember(done, recent) {
    recent ??= [];
    if (!done || recent.some((run) => run.id === done.id)) return window.dash_clientside.no_update;
    const number = (recent.at(-1)?.number ?? 0) + (recent.at(-1)?.tag === done.tag ? 0 : 1);
    return [...recent.filter((run) => run.tag !== done.tag), { ...done, number }].slice(-MOST_RECENT);
  }

  // An answer is marked from when its question is edited until it is asked again.
  function markEdited(name, edited) {
    document.body.classList.toggle(`${name}-edited`, edited);
    sessionStorage.setItem(`${name}-edited`, edited ? "yes" : "");
  }
  for (const name of ["find", "sweep"]) markEdited(name, Boolean(sessionStorage.getItem(`${name}-edited`)));
  document.addEventListener("input", ({ target }) => {
    const name = target.closest("[data-question]")?.dataset.question;
    if (name) markEdited(name, true);
  });

  function ask(name, what) {
    sedcore.withDraft(what, ({ draft, inputs }) => {
      markEdited(name, false);
      sedcore.set(`${name}-asked`, { data: { draft, tag: inputs, at: Date.now() } });
    });
  }

  Object.assign(sedcore.actions, {
    "show-limits": () => (sedcore.set("tab", { value: "control" }), sedcore.actions["show-editor"]()),
    find: () => ask("find", "find a setting"),
    sweep: () => ((awaitsSweep = true), ask("sweep", "sweep")),
  });

  // A range belongs to its input. It goes at once, because the server's reply would also wipe what is typed meanwhile.
  document.addEventListener("change", ({ target }) => {
    const axis = target.id.match(/^(sweep-[xy])-input$/)?.[1];
    if (axis) for (const key of ["from", "to", "count"]) sedcore.set(`${axis}-${key}`, { value: "" });
  }, true);

  window.dash_clientside.study = {
    remember,
    showRuns: (page, recent, units) => void (page === "compare" && sedcore.tell("compare-subject", { recent: recent ?? [], units })),
    request: (asked, ...values) => ({ ...asked, values }),
    reveal(answer) {
      if (!answer || !awaitsSweep) return;
      awaitsSweep = false;
      setTimeout(() => document.getElementById("sweep-answer").scrollIntoView({ block: "start" }), 100);
    },
  };
})();
