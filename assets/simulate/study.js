// The Study and Plan pages: the buttons that start a study.
(() => {
  const { sedcore } = window;
  const ids = sedcore.ids.simulate;
  const QUESTIONS = { find: ids.FIND_QUESTION, sweep: ids.SWEEP_QUESTION, plan: ids.PLAN_QUESTION };
  let awaitsSweep = false;

  // An answer is marked from when its question is edited until it is asked again.
  function markEdited(name, edited) {
    document.body.classList.toggle(`${name}-edited`, edited);
    sessionStorage.setItem(`${name}-edited`, edited ? "yes" : "");
  }
  for (const name of Object.keys(QUESTIONS)) markEdited(name, Boolean(sessionStorage.getItem(`${name}-edited`)));
  document.addEventListener("input", ({ target }) => {
    const name = target.closest("[data-question]")?.dataset.question;
    if (name) markEdited(name, true);
  });

  function ask(name, refusal) {
    sedcore.withDraft(refusal, ({ draft, inputs }) => {
      markEdited(name, false);
      sedcore.set(QUESTIONS[name], { data: { draft, tag: inputs, at: Date.now() } });
    });
  }

  Object.assign(sedcore.actions, {
    "show-limits": () => (sedcore.set(sedcore.ids.editor.TAB, { value: "control" }), sedcore.actions["show-editor"]()),
    find: () => ask("find", (count) => sedcore.ngettext("Correct the marked field to find a setting.", "Correct the marked fields to find a setting.", count)),
    plan: () => ask("plan", (count) => sedcore.ngettext("Correct the marked field to make a plan.", "Correct the marked fields to make a plan.", count)),
    sweep: () => ((awaitsSweep = true), ask("sweep", (count) => sedcore.ngettext("Correct the marked field to sweep.", "Correct the marked fields to sweep.", count))),
  });

  // A range belongs to its input. It goes at once, because the server's reply would also wipe what is typed meanwhile.
  document.addEventListener("change", ({ target }) => {
    const axis = [ids.FIRST_AXIS, ids.SECOND_AXIS].find(({ input }) => input === target.id);
    if (axis) for (const id of [axis.start, axis.stop, axis.count]) sedcore.set(id, { value: "" });
  }, true);

  window.dash_clientside.study = {
    request: (question, ...values) => ({ ...question, values }),
    reveal(answer) {
      if (!answer || !awaitsSweep) return;
      awaitsSweep = false;
      setTimeout(() => document.getElementById(ids.SWEEP_ANSWER).scrollIntoView({ block: "start" }), 100);
    },
  };
})();
