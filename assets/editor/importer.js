// Sends a chosen or pasted table to the server, and keeps the user's choices about its columns through a reload.
(() => {
  const { sedcore } = window;
  const { gettext } = sedcore;
  const ids = sedcore.ids.editor;
  const IMPORTERS = [ids.DIALOG_IMPORTER, ids.LAB_IMPORTER, ids.REPLAY_IMPORTER, ids.SITE_CYLINDERS, ids.SITE_EXPORT, ids.FOLLOWED_EXPORT];
  // By the page's slug, and then by the name of each of its importers: what the table is for.
  const PAGES = {
    lab: { [ids.LAB_IMPORTER.name]: "cylinder" },
    "plant-data": { [ids.REPLAY_IMPORTER.name]: "historian" },
    "set-up": { [ids.SITE_CYLINDERS.name]: "cylinder", [ids.SITE_EXPORT.name]: "historian" },
    followed: { [ids.FOLLOWED_EXPORT.name]: "historian" },
  };
  // By the path of the editor's table.
  const IMPORTS = {
    "operation.schedule": {
      purpose: "schedule",
      title: gettext("Import a schedule"),
      hint: gettext("What the file lacks is kept from the present first row. Undo brings the old schedule back."),
    },
    "vessel.profile": {
      purpose: "profile",
      title: gettext("Import a vessel profile"),
      hint: gettext("Heights count up from the outlet. Undo brings the old profile back."),
    },
  };
  const states = {};

  const key = (name) => `sedcore-table:${sedcore.base()}${name}`;
  const nameOf = (element) => element.closest("[data-importer]")?.dataset.importer;
  const partsOf = (name) => IMPORTERS.find((importer) => importer.name === name);
  const say = (name, text) => sedcore.set(partsOf(name).upload_status, { children: text });

  function publish(name) {
    sessionStorage.setItem(key(name), JSON.stringify(states[name]));
    sedcore.set(partsOf(name).choices, { data: structuredClone(states[name]) });
  }

  async function send(name, title, body, query = "", adding = false) {
    const limit = Number(document.querySelector(`[data-importer="${name}"]`).dataset.limit);
    if (body?.size > limit) return say(name, gettext("{name} is larger than the limit of {megabytes} MB.", { name: title, megabytes: limit / 2 ** 20 }));
    say(name, body?.size > 2 ** 20 ? gettext("Sending…") : gettext("Reading…"));
    try {
      const headers = { "Content-Type": "application/octet-stream" };
      const reply = await (await fetch(`${sedcore.base()}upload-table${query}`, { method: "POST", headers, body })).json();
      if (reply.problem) return say(name, reply.problem);
      const earlier = adding ? states[name].files.filter((file) => file.upload !== reply.upload) : [];
      states[name].files = [...earlier, { upload: reply.upload, name: title, mapping: { columns: {}, answers: {} } }];
      states[name].at = Date.now();
      // A large file takes a while, and the last file's columns must not be chosen among meanwhile.
      sedcore.set(partsOf(name).preview, { children: null });
      publish(name);
    } catch {
      say(name, gettext("The file did not reach the server. Try again."));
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
    send(nameOf(event.target), gettext("Pasted cells"), new Blob([event.clipboardData.getData("text/plain")]));
  });

  sedcore.clearImporter = (name) => {
    states[name].files = [];
    publish(name);
  };

  const dialog = () => document.getElementById(ids.IMPORT_DIALOG);
  Object.assign(sedcore.actions, {
    "choose-table": (button) => choose(button, false),
    "add-table": (button) => choose(button, true),
    "example-table": (button) => send(nameOf(button), button.dataset.example, null, `?example=${button.dataset.example}`),
    "answer-table": (button) => keep(button, button.dataset.answer),
    "import-table"(button) {
      const { purpose, title, hint } = IMPORTS[button.closest("[data-table]").dataset.table];
      const { name } = ids.DIALOG_IMPORTER;
      if (states[name]?.purpose !== purpose) states[name] = { purpose, files: [] };
      sedcore.setAll({ [ids.IMPORT_TITLE]: { children: title }, [ids.IMPORT_HINT]: { children: hint } });
      publish(name);
      dialog().showModal();
    },
  });

  window.dash_clientside.importer = {
    // A page's files are read again, after a reload, only once it is in view.
    restore(page) {
      for (const [name, purpose] of Object.entries(PAGES[page] ?? {})) {
        if (states[name]) continue;
        states[name] = JSON.parse(sessionStorage.getItem(key(name))) ?? { purpose, files: [] };
        publish(name);
      }
    },
    askAgain(name, ticks) {
      sedcore.set(partsOf(name).choices, { data: { ...structuredClone(states[name]), ticks } });
    },
    imported(action) {
      if (!action) return;
      dialog().close();
      sedcore.edit(action);
    },
  };
})();
