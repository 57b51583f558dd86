// Keeps the trainee's console and the instructor's station live. The console is drawn here from plain text, in
// elements that stay in place, so that a poll never takes the focus or a click away.
(() => {
  const { sedcore } = window;
  const LOST_MS = 8000;
  const byId = (id) => document.getElementById(id);
  const all = (selector) => document.querySelectorAll(`#page-training ${selector}`);

  // One request at a time, so that commands keep their order. Polling picks up again after a server restart.
  function line(name, page, everyMs, onLost = () => {}) {
    const commands = [];
    let [number, sentAt, waiting, wanted, last] = [0, 0, null, false, {}];

    function pump() {
      const elapsed = performance.now() - sentAt;
      if (byId(`page-${page}`)?.hidden !== false || (waiting && elapsed < LOST_MS)) return;
      if (waiting) onLost();
      else if (!commands.length && !wanted && !(last.live && elapsed > (last.everyMs ?? everyMs))) return;
      waiting = { ...commands.shift(), number: ++number, stamp: waiting ? null : last.stamp };
      [sentAt, wanted] = [performance.now(), false];
      sedcore.set(`${name}-request`, { data: waiting });
    }
    setInterval(pump, 100);
    return {
      send(command) {
        commands.push(command);
        pump();
      },
      wake() {
        wanted = true;
      },
      // Gives the request that a reply answers.
      answered(reply) {
        if (!waiting || reply?.number !== waiting.number) return null;
        const request = waiting;
        [waiting, last] = [null, reply];
        return request;
      },
    };
  }

  const LOST = "The server is not answering. Your shift is kept, and goes on when it is back.";
  const say = (text) => (byId("trainee-message").textContent = text);
  const trainee = line("trainee", "training", 1000, () => say(LOST));
  const station = line("class", "instructor", 2000);

  function element(tag, text, className = "") {
    return Object.assign(document.createElement(tag), { textContent: text, className });
  }

  function fill(name, items, draw) {
    const list = byId(`trainee-${name}`);
    if (list.drawn === (list.drawn = JSON.stringify(items))) return;
    list.replaceChildren(...items.map(draw));
  }

  function entry([time, text]) {
    const item = element("li", "");
    item.append(element("time", time), element("span", text));
    return item;
  }

  function alarmEntry({ index, time, text, active, acknowledged }) {
    const item = entry([time, active ? `▲ ${text}` : `${text} (cleared)`]);
    item.className = `${active ? "active" : ""} ${acknowledged ? "" : "new"}`;
    if (!acknowledged) {
      const button = element("button", "Ack", "button small");
      Object.assign(button.dataset, { action: "drill", command: "acknowledge", value: index });
      button.setAttribute("aria-label", `Acknowledge ${text}`);
      item.append(button);
    }
    return item;
  }

  let view = null;
  function drawConsole(reply) {
    if (reply.view) {
      view = reply.view;
      byId("trainee-mimic").innerHTML = view.mimic;
      all("[data-needs]").forEach((part) => (part.hidden = !view.has.includes(part.dataset.needs)));
      fill("alarms", view.alarms, alarmEntry);
      fill("samples", view.samples, entry);
      fill("log", view.log, entry);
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

  function showProblem({ command, reads }, problem) {
    all("[data-problem]").forEach((field) => delete field.dataset.problem);
    const field = problem && byId(`trainee-${problem.place}-field`);
    if (field?.offsetParent) field.dataset.problem = problem.text;
    say(problem && !field?.offsetParent ? problem.text : "");
    if (problem || !reads || command === "join") return;
    if (command === "diagnose") byId(reads).value = "";
    else sedcore.set(reads, { value: "" });
  }

  sedcore.actions.drill = ({ dataset: { command, value, reads } }) => {
    const question = "End the shift now? The plant runs on to the end with your present settings.";
    if (command === "finish" && !window.confirm(question)) return;
    trainee.send({ command, reads, values: reads ? reads.split(" ").map((id) => byId(id).value) : [value] });
  };

  document.addEventListener("keydown", ({ key, target }) => {
    if (key !== "Enter" || !target.matches("#page-training input")) return;
    document.querySelector(`[data-reads~="${target.id}"]`)?.click();
  });

  window.dash_clientside.training = {
    answered(reply) {
      const request = trainee.answered(reply);
      if (!request) return;
      if (reply.live) drawConsole(reply);
      if (request.command) showProblem(request, reply.problem);
      else if (byId("trainee-message").textContent === LOST) say("");
    },
    wake: () => trainee.wake(),
    classAnswered(reply) {
      station.answered(reply);
    },
    wakeClass(chosen) {
      if (chosen) sedcore.set("class-kept", { data: chosen });
      station.wake();
    },
    clickedMoment() {
      const minutes = Math.round(60 * window.dash_clientside.callback_context.triggered[0].value.points[0].x);
      return [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");
    },
    showTab: (tab) => [tab !== "station", tab !== "editor"],
    changeRows(_, cell, rows) {
      if (window.dash_clientside.callback_context.triggered_id.endsWith("-add")) return [...rows, {}];
      if (cell?.colId !== "remove") return window.dash_clientside.no_update;
      return rows.filter((_, index) => index !== cell.rowIndex);
    },
  };
})();
