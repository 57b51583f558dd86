// Keeps the instructor's station live, and sends its commands with the fields as they stand at the click.
(() => {
  const { sedcore } = window;
  const ids = sedcore.ids.training;
  const byId = (id) => document.getElementById(id);
  const station = sedcore.line(ids.CLASS_LINE.name, ids.INSTRUCTOR_PAGE.name);
  const debrief = (attempt = null) => sedcore.set(ids.DEBRIEFED, { data: attempt });
  const bringIntoView = () => byId(ids.INSTRUCTOR_DEBRIEF.box).scrollIntoView();
  // For each command, the ids of the fields that it reads, by the key that the server knows them by.
  const FIELDS = {
    start: { name: ids.CLASS_NAME, drill: ids.FIRST_DRILL },
    set: { next: ids.FOLLOWING_DRILL },
    inject: { kind: ids.INJECT_KIND, size: ids.INJECT_SIZE, lasts: ids.INJECT_LASTS, target: ids.INJECT_TARGET },
  };
  // Where a command's answer appears, if not at the top.
  const ANSWERS = { set: ids.SET_DONE, inject: ids.INJECT_DONE };
  const ALL_ANSWERS = [ids.CLASS_MESSAGE, ...Object.values(ANSWERS)];
  // A link from a drill that has just been made leads to the classes, whichever tab was open last.
  let wantsClasses = window.location.hash === "#classes";
  document.addEventListener("click", ({ target }) => (wantsClasses ||= target.hash === "#classes"));
  let chosenBefore;
  // The class on the screen, which lags behind the list of classes.
  let shown = {};

  sedcore.actions["class-command"] = ({ dataset: { command } }) => {
    const question = sedcore.gettext("Delete “{name}” and all its records?", { name: shown.name });
    if (command === "delete" && !window.confirm(question)) return;
    const typed = Object.entries(FIELDS[command] ?? {}).map(([key, id]) => [key, byId(id).value]);
    station.send({ command, class: command === "start" ? null : shown.id, typed: Object.fromEntries(typed) });
  };

  sedcore.actions["class-debrief"] = ({ dataset }) => {
    debrief(dataset.attempt);
    if (dataset.attempt) bringIntoView();
  };

  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target.id === ids.CLASS_NAME) byId(ids.START_CLASS).click();
  });

  function say(place, text) {
    for (const id of ALL_ANSWERS) {
      byId(id).textContent = id === place ? text : "";
      byId(id).classList.toggle("warning", id === place && text.includes("▲"));
    }
  }

  function showOutcome({ command, typed }, { problems = {}, notice = "", started }) {
    const fields = FIELDS[command] ?? {};
    document.querySelectorAll(`#${ids.STATION} [data-problem]`).forEach((field) => delete field.dataset.problem);
    const unplaced = [];
    for (const [key, text] of Object.entries(problems)) {
      if (fields[key]) byId(`${fields[key]}-field`).dataset.problem = text;
      else unplaced.push(`▲ ${text}`);
    }
    say(ANSWERS[command] ?? ids.CLASS_MESSAGE, unplaced.join(" ") || notice);
    if (started) sedcore.clearIfStill(ids.CLASS_NAME, typed.name);
  }

  window.dash_clientside.station = {
    answered(reply) {
      const request = station.answered(reply);
      if (!request) return;
      if (shown.id !== reply.shown.id) say();
      shown = reply.shown;
      if (request.command) showOutcome(request, reply);
    },
    wake(chosen) {
      if (wantsClasses) sedcore.set(ids.INSTRUCTOR_TAB, { value: "station" });
      wantsClasses = false;
      if (chosen) sedcore.set(ids.KEPT_CLASS, { data: chosen });
      if (chosen !== chosenBefore) {
        chosenBefore = chosen;
        debrief();
        sedcore.set(ids.GUIDE_BOX, { open: !chosen });
      }
      station.wake();
    },
    showDebrief: (answer) => void (answer && setTimeout(bringIntoView, 100)),
    showTab: (tab) => ["station", "plant", "editor"].map((each) => each !== tab),
  };
})();
