// Keeps the instructor's station live, and sends its commands with the fields as they stand at the click.
(() => {
  const { sedcore } = window;
  const byId = (id) => document.getElementById(id);
  const station = sedcore.line("class", "instructor");
  const debrief = (attempt = null) => sedcore.set("class-debriefed", { data: attempt });
  const bringIntoView = () => byId("instructor-debrief").scrollIntoView();
  // For each command, the ids of the fields that it reads, by the key that the server knows them by.
  const FIELDS = {
    start: { name: "class-name", drill: "class-drill" },
    set: { next: "class-next" },
    inject: { kind: "inject-kind", size: "inject-size", lasts: "inject-lasts", target: "inject-target" },
  };
  // Where a command's answer appears, if not at the top.
  const ANSWERS = { set: "class-set-done", inject: "inject-done" };
  const ALL_ANSWERS = ["class-message", ...Object.values(ANSWERS)];
  let chosenBefore;
  // The class on the screen, which lags behind the list of classes.
  let shown = {};

  sedcore.actions["class-command"] = ({ dataset: { command } }) => {
    if (command === "delete" && !window.confirm(`Delete “${shown.name}” and all its records?`)) return;
    const typed = Object.entries(FIELDS[command] ?? {}).map(([key, id]) => [key, byId(id).value]);
    station.send({ command, class: command === "start" ? null : shown.id, typed: Object.fromEntries(typed) });
  };

  sedcore.actions["class-debrief"] = ({ dataset }) => {
    debrief(dataset.attempt);
    if (dataset.attempt) bringIntoView();
  };

  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target.id === "class-name") byId("class-start").click();
  });

  function say(place, text) {
    for (const id of ALL_ANSWERS) {
      byId(id).textContent = id === place ? text : "";
      byId(id).classList.toggle("warning", id === place && text.includes("▲"));
    }
  }

  function showOutcome({ command, typed }, { problems = {}, notice = "", started }) {
    const fields = FIELDS[command] ?? {};
    document.querySelectorAll("#instructor-station [data-problem]").forEach((field) => delete field.dataset.problem);
    const unplaced = [];
    for (const [key, text] of Object.entries(problems)) {
      if (fields[key]) byId(`${fields[key]}-field`).dataset.problem = text;
      else unplaced.push(`▲ ${text}`);
    }
    say(ANSWERS[command] ?? "class-message", unplaced.join(" ") || notice);
    if (started) sedcore.clearIfStill("class-name", typed.name);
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
      if (chosen) sedcore.set("class-kept", { data: chosen });
      if (chosen !== chosenBefore) {
        chosenBefore = chosen;
        debrief();
        sedcore.set("class-guide-box", { open: !chosen });
      }
      station.wake();
    },
    showDebrief: (answer) => void (answer && setTimeout(bringIntoView, 100)),
    showTab: (tab) => [tab !== "station", tab !== "editor"],
  };
})();
