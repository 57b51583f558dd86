// The trainee's console. It is drawn here from plain text, in elements that stay in place, so that a poll never takes
// the focus or a click away.
(() => {
  const { sedcore } = window;
  const { gettext } = sedcore;
  const ids = sedcore.ids.training;
  const byId = (id) => document.getElementById(id);
  const all = (selector) => document.querySelectorAll(`#${ids.TRAINEE_PAGE.page} ${selector}`);
  const trainee = sedcore.line(ids.TRAINEE_LINE.name, ids.TRAINEE_PAGE.name);

  sedcore.wordsForStyles("waiting-for-server", gettext("Waiting for the server…"));

  const NOTICE_MS = 6000;
  // The attempt, the lesson's step and the units that are on the screen. A command is meant for those.
  let seen = {};
  let noticeTimer;

  function say(text, isNotice) {
    Object.assign(byId(ids.TRAINEE_MESSAGE), { textContent: text, className: isNotice ? "toast plain-notice" : "toast" });
    clearTimeout(noticeTimer);
    if (isNotice) noticeTimer = setTimeout(() => say(""), NOTICE_MS);
  }

  function element(tag, text, className = "") {
    return Object.assign(document.createElement(tag), { textContent: text, className });
  }

  function fill(id, items, draw) {
    const list = byId(id);
    if (list.drawn === (list.drawn = JSON.stringify(items))) return;
    list.replaceChildren(...items.map(draw));
  }

  function entry([time, text]) {
    const item = element("li", "");
    item.append(element("time", time), element("span", text));
    return item;
  }

  function alarmEntry({ index, time, text, active, acknowledged }) {
    const item = entry([time, active ? `▲ ${text}` : gettext("{alarm} (cleared)", { alarm: text })]);
    item.className = `${active ? "active" : ""} ${acknowledged ? "" : "new"}`;
    if (!acknowledged) {
      const button = element("button", gettext("Ack"), "button small");
      Object.assign(button.dataset, { action: "drill", command: "acknowledge", value: index });
      button.setAttribute("aria-label", gettext("Acknowledge {alarm}", { alarm: text }));
      item.append(button);
    }
    return item;
  }

  let view = null;
  let attempt = null;
  function drawConsole(reply) {
    if (attempt !== (attempt = reply.attempt)) all(".faceplate input").forEach(({ id }) => sedcore.set(id, { value: "" }));
    // The other stages need a second request. The console has all that it needs now.
    sedcore.setChanged({ [ids.CHOOSE]: { hidden: true }, [ids.TRAINEE_DEBRIEF.box]: { hidden: true }, [ids.CONSOLE]: { hidden: false } });
    if (reply.view) {
      view = reply.view;
      byId(ids.MIMIC).innerHTML = view.mimic;
      all("[data-needs]").forEach((part) => (part.hidden = !view.has.includes(part.dataset.needs)));
      fill(ids.ALARMS, view.alarms, alarmEntry);
      fill(ids.SAMPLES, view.samples, entry);
      fill(ids.LOG, view.log, entry);
    }
    const texts = { ...view.texts, ...reply.texts };
    const pressed = { ...view.pressed, ...reply.pressed };
    for (const place of all("[data-shows]")) {
      const text = texts[place.dataset.shows] ?? "";
      if (place.textContent !== text) place.textContent = text;
    }
    for (const button of all(".choice button")) {
      button.setAttribute("aria-pressed", pressed[button.dataset.command] === button.dataset.value);
    }
  }

  function showOutcome({ command, reads, values }, { problem, notice }) {
    all("[data-problem]").forEach((field) => delete field.dataset.problem);
    const field = problem && byId(`${ids.TRAINEE_LINE.name}-${problem.place}-field`);
    if (field?.offsetParent) field.dataset.problem = problem.text;
    say(problem && !field?.offsetParent ? problem.text : (notice ?? ""), !problem);
    if (!problem && reads && command !== "join") sedcore.clearIfStill(reads, values[0]);
  }

  sedcore.actions.drill = ({ dataset: { command, value, reads } }) => {
    const question = gettext("End the shift now? The plant runs on to the end with your present settings.");
    if (command === "finish" && !window.confirm(question)) return;
    if (command === "finish") document.querySelector('[data-shows="state"]').textContent = gettext("Scoring…");
    trainee.send({ command, reads, seen, values: reads ? reads.split(" ").map((id) => byId(id).value) : [value] });
  };

  sedcore.actions["print-debrief"] = () => window.print();

  // The second half of a double click would start a second class or shift, skip a step, or undo a freeze.
  const ONCE = `:is(#${ids.TRAINEE_PAGE.page}, #${ids.INSTRUCTOR_PAGE.page}) button:not(.entries *, [data-rows])`;
  const dropRepeat = (event) => event.detail > 1 && event.target.closest(ONCE) && event.stopPropagation();
  window.addEventListener("click", dropRepeat, { capture: true });

  document.addEventListener("keydown", ({ key, target }) => {
    if (key !== "Enter" || !target.matches(`#${ids.TRAINEE_PAGE.page} input`)) return;
    document.querySelector(`[data-reads~="${target.id}"]`)?.click();
  });

  window.dash_clientside.training = {
    answered(reply) {
      const request = trainee.answered(reply);
      if (!request) return;
      if (reply.attempt) drawConsole(reply);
      seen = reply.seen;
      if (request.command) showOutcome(request, reply);
      byId(ids.NEXT_DRILL).hidden = !reply.nextDrill;
      byId(ids.OFFER).textContent = reply.nextDrill ?? "";
    },
    wake: trainee.wake,
    clickedMoment() {
      const minutes = Math.round(60 * window.dash_clientside.callback_context.triggered[0].value.points[0].x);
      return [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");
    },
  };
})();
