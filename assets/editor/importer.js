// Sends a chosen or pasted table to the server, and keeps the user's choices about its columns through a reload.
(() => {
  const { sedcore } = window;
  const PAGES = { lab: ["lab", "cylinder"], "plant-data": ["replay", "historian"] };
  const IMPORTS = {
    "operation.schedule": ["schedule", "Import a schedule", "What the file lacks is kept from the present first row. Undo brings the old schedule back."],
    "vessel.profile": ["profile", "Import a vessel profile", "Heights count up from the outlet. Undo brings the old profile back."],
  };
  const states = {};

  const key = (name) => `sedcore-table:${sedcore.base()}${name}`;
  const nameOf = (element) => element.closest("[data-importer]")?.dataset.importer;
  const say = (name, text) => sedcore.set(`${name}-upload-status`, { children: text });

  function publish(name) {
    sessionStorage.setItem(key(name), JSON.stringify(states[name]));
    sedcore.set(`${name}-choices`, { data: structuredClone(states[name]) });
  }

  async function send(name, title, body, query = "", adding = false) {
    const limit = Number(document.querySelector(`[data-importer="${name}"]`).dataset.limit);
    if (body?.size > limit) return say(name, `${title} is larger than the limit of ${limit / 2 ** 20} MB.`);
    say(name, body?.size > 2 ** 20 ? "Sending…" : "Reading…");
    try {
      const headers = { "Content-Type": "application/octet-stream" };
      const reply = await (await fetch(`${sedcore.base()}upload-table${query}`, { method: "POST", headers, body })).json();
      if (reply.problem) return say(name, reply.problem);
      const earlier = adding ? states[name].files.filter((file) => file.upload !== reply.upload) : [];
      states[name].files = [...earlier, { upload: reply.upload, name: title, mapping: { columns: {}, answers: {} } }];
      states[name].at = Date.now();
      // A large file takes a while, and the last file's columns must not be chosen among meanwhile.
      sedcore.set(`${name}-preview`, { children: null });
      publish(name);
    } catch {
      say(name, "The file did not reach the server. Try again.");
    }
  }

  function choose(button, adding) {
    sedcore.chooseFile("", (file) => send(nameOf(button), file.name, file, "", adding));
  }

  // Any control inside an element with data-keys='["columns", heading, field]' sets that field of the column's Use.
  function keep(element, value) {
    const name = nameOf(element);
    const [part, heading, detail] = JSON.parse(element.dataset.keys);
    const { mapping } = states[name].files.at(-1);
    mapping[part] = { ...mapping[part], [heading]: detail ? { ...mapping[part][heading], [detail]: value } : value };
    publish(name);
  }

  document.addEventListener("change", ({ target }) => {
    const element = target.closest("[data-importer] [data-keys]");
    if (element) keep(element, target.type === "checkbox" ? target.checked : target.value);
  });

  document.addEventListener("paste", (event) => {
    if (!event.target.matches?.("[data-importer] textarea")) return;
    event.preventDefault();
    send(nameOf(event.target), "Pasted cells", new Blob([event.clipboardData.getData("text/plain")]));
  });

  const dialog = () => document.getElementById("import-dialog");
  Object.assign(sedcore.actions, {
    "choose-table": (button) => choose(button, false),
    "add-table": (button) => choose(button, true),
    "example-table": (button) => send(nameOf(button), button.dataset.example, null, `?example=${button.dataset.example}`),
    "answer-table": (button) => keep(button, button.dataset.answer),
    "import-table"(button) {
      const [purpose, title, hint] = IMPORTS[button.closest("[data-table]").dataset.table];
      if (states.import?.purpose !== purpose) states.import = { purpose, files: [] };
      sedcore.setAll({ "import-title": { children: title }, "import-hint": { children: hint } });
      publish("import");
      dialog().showModal();
    },
  });

  window.dash_clientside.importer = {
    // A page's files are read again, after a reload, only once it is in view.
    restore(page) {
      const [name, purpose] = PAGES[page] ?? [];
      if (!name || states[name]) return;
      states[name] = JSON.parse(sessionStorage.getItem(key(name))) ?? { purpose, files: [] };
      publish(name);
    },
    askAgain(name, ticks) {
      sedcore.set(`${name}-choices`, { data: { ...structuredClone(states[name]), ticks } });
    },
    imported(action) {
      if (!action) return;
      dialog().close();
      sedcore.edit(action);
    },
  };
})();
