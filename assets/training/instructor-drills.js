// The drill editor. The browser holds the draft, and takes in each key as it is typed, so that a button always sends
// what is on the screen. The server checks the draft and keeps nothing until Save.
(() => {
  const { sedcore } = window;
  const { gettext } = sedcore;
  const ids = sedcore.ids.training;
  const KEY = "drill-draft";
  // The ids of each table, by its key in the draft.
  const TABLES = { faults: ids.FAULTS_TABLE, marks: ids.MARKS_TABLE, reference: ids.REFERENCE_TABLE, alarms: ids.ALARMS_TABLE };
  const OWN_PLANT = "own";
  const TYPING_PAUSE_MS = 400;
  const MARKED = "{ background: var(--abnormal-ground); box-shadow: inset 0 0 0 2px var(--abnormal); }";
  const propsOf = (id) => window.dash_component_api.getLayout(id).props;
  const fieldId = (key) => `${ids.DRILL_LINE.name}-${key}`;
  const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

  let draft = null;
  // The stored drill that the draft came from: its `key`, and its content as it is `kept` there.
  let origin = {};
  let tried = null;
  // What the last button did, which stays on show until the next edit, and what the last check found.
  let outcome = "";
  let finding = { status: "", valid: true };
  let started = false;
  let typingTimer;

  const line = sedcore.line(ids.DRILL_LINE.name, ids.INSTRUCTOR_PAGE.name, () => ({ draft: structuredClone(draft) }));
  const send = (command, details) => line.send({ command, ...details });
  const unsaved = () => Boolean(draft) && !same(draft, origin.kept);
  // A style sheet, since a grid draws its cells anew whenever it likes.
  const marks = document.head.appendChild(document.createElement("style"));

  sedcore.wordsForStyles("outdated-trial", gettext("The draft has changed since this trial."));

  // A tab keeps its own draft; a new tab starts from the one edited last.
  function restore() {
    try {
      return JSON.parse(sessionStorage.getItem(KEY) || localStorage.getItem(`sedcore-${KEY}:${sedcore.base()}`));
    } catch {
      return null;
    }
  }

  function store() {
    try {
      const text = JSON.stringify({ ...draft, ...origin });
      sessionStorage.setItem(KEY, text);
      if (unsaved() || origin.edited) localStorage.setItem(`sedcore-${KEY}:${sedcore.base()}`, text);
    } catch {
      outcome = `▲ ${gettext("This browser cannot store the draft, so a reload would lose it. Save it.")}`;
    }
  }

  function showState() {
    const status = [outcome, outcome && finding.valid ? "" : finding.status].filter(Boolean).join("\n");
    sedcore.setChanged({
      [ids.DRILL_STATUS]: { children: status },
      [ids.DRILL_VERDICT]: { className: status.includes("▲") ? "answer row abnormal" : "answer row" },
      [ids.DRILL_UNSAVED]: { hidden: !unsaved() },
      [ids.TRIAL_RESULT]: { className: same(draft, tried) ? "" : "outdated" },
    });
  }

  function edited() {
    outcome = "";
    origin.edited = true;
    store();
    showState();
    clearTimeout(typingTimer);
    typingTimer = setTimeout(line.wake, TYPING_PAUSE_MS);
  }

  const showRows = (table) => sedcore.set(TABLES[table].grid, { rowData: structuredClone(draft[table]) });

  function showFields(keys) {
    const presets = propsOf(ids.DRILL_PLANT).options.filter(({ value }) => value !== OWN_PLANT);
    const label = gettext("{name} (your copy)", { name: draft.own_plant?.name || gettext("Untitled") });
    const own = draft.own_plant ? [{ value: OWN_PLANT, label }] : [];
    sedcore.set(ids.DRILL_PLANT, { options: [...own, ...presets] });
    for (const key of keys) sedcore.set(fieldId(key), { value: draft.fields[key] ?? "" });
  }

  function load(content, from) {
    draft = content;
    origin = from;
    finding = { status: "", valid: true };
    showFields(Object.keys(draft.fields));
    Object.keys(TABLES).forEach(showRows);
    sedcore.setAll({ [ids.DRILL_FORM]: { hidden: false }, [ids.TRIAL_RESULT]: { children: null } });
    store();
    showState();
    line.wake();
  }

  // The text in a cell that is still open counts as typed.
  function closeCells() {
    for (const { grid } of Object.values(TABLES)) {
      if (document.querySelector(`#${grid} .ag-cell-inline-editing`)) window.dash_ag_grid.getApi(grid).stopEditing();
    }
  }

  // These ask when the answer comes, not at the click: on a slow connection there may have been typing in between.
  function open(content, key, isUpload) {
    closeCells();
    const question = gettext("“{draft}” has unsaved changes. Discard them, and open “{other}”?", { draft: draft?.fields.name || gettext("Untitled"), other: content.fields.name || gettext("Untitled") });
    if (unsaved() && !window.confirm(question)) return void (outcome = gettext("Nothing was opened. Your draft is as it was."));
    outcome = draft ? gettext("Opened “{name}”.", { name: content.fields.name }) : "";
    load(content, { key, kept: isUpload ? null : structuredClone(content), edited: origin.edited });
  }

  function usePlant({ fields, own_plant }) {
    const isLost = (now, next, kept) => now && !same(now, next) && !same(now, kept);
    const typedOver = Object.keys(fields).some((key) => key !== "plant" && isLost(draft.fields[key], fields[key], origin.kept?.fields[key]));
    const losesWork = typedOver || isLost(draft.own_plant, own_plant, origin.kept?.own_plant);
    const question = gettext("The start state has unsaved changes. Replace them with the scenario's?");
    if (losesWork && !window.confirm(question)) return void (outcome = gettext("The plant was not changed."));
    Object.assign(draft.fields, fields);
    draft.own_plant = own_plant;
    showFields(Object.keys(fields));
    edited();
  }

  function showFinding(found) {
    finding = found;
    const fields = Object.entries(found.fields).map(([key, text]) => [`${fieldId(key)}-field`, { "data-problem": text }]);
    const tables = Object.entries(found.tables).map(([key, text]) => [TABLES[key].problems, { children: text }]);
    sedcore.setChanged(Object.fromEntries([...fields, ...tables]));
    const rule = ([table, row, column]) => `#${TABLES[table].grid} [row-index="${row}"] [col-id="${CSS.escape(column)}"] ${MARKED}`;
    marks.textContent = found.cells.map(rule).join("\n");
  }

  function showSources(options, saved) {
    const value = [saved, propsOf(ids.DRILL_SOURCE).value, origin.key, options[0].value].find((key) => options.some((each) => each.value === key));
    sedcore.setChanged({ [ids.DRILL_SOURCE]: { options, value } });
  }

  function answered(reply) {
    const request = line.answered(reply);
    if (!request) return;
    if (request.command) outcome = reply.outcome ?? "";
    if (reply.finding && same(request.draft, draft)) showFinding(reply.finding);
    if (reply.saved) Object.assign(request.origin, { key: reply.saved, kept: request.draft });
    if (reply.deleted && reply.deleted === origin.key) Object.assign(origin, { key: null, kept: null });
    if (reply.saved || reply.deleted) sedcore.set(ids.DRILL_SAVED, { data: Date.now() });
    if (reply.trying) tried = request.draft;
    if (reply.opened) open(reply.opened, reply.key, request.command === "upload");
    if (reply.plant) usePlant(reply.plant);
    showSources(reply.sources, reply.saved);
    if (reply.saved || reply.deleted) store();
    showState();
  }

  Object.assign(sedcore.actions, {
    "send-drill"({ dataset }) {
      closeCells();
      // The origin is shared, so that a second Save behind a slow first one goes to the drill that the first made.
      if (draft) send(dataset.command, { draft: structuredClone(draft), origin });
    },
    "open-drill": () => send("open", { source: propsOf(ids.DRILL_SOURCE).value }),
    "delete-drill"() {
      const { value, options } = propsOf(ids.DRILL_SOURCE);
      const { label } = options.find((each) => each.value === value);
      if (window.confirm(gettext("Delete “{name}”? Its classes keep their records.", { name: label }))) send("delete", { source: value });
    },
    "upload-drill": (button) => sedcore.chooseToml(button, ({ content }) => send("upload", { content })),
    "take-scenario": () => sedcore.whenSettled(() => send("take", { scenario: propsOf(sedcore.ids.shell.SCENARIO).data })),
    "add-drill-row"({ dataset: { rows: table } }) {
      closeCells();
      draft[table].push({});
      showRows(table);
      edited();
    },
  });

  document.addEventListener("input", ({ target }) => {
    const key = target.closest(`#${ids.DRILL_FORM}`) && Object.keys(draft.fields).find((each) => fieldId(each) === target.id);
    if (!key) return;
    draft.fields[key] = target.value;
    edited();
  });
  window.addEventListener("pagehide", closeCells);

  // The grid reports a click on a cell, but not the Enter key.
  document.addEventListener("keydown", ({ key, target }) => key === "Enter" && target.matches(".remove-row") && target.click());

  // By itself, the grid would want a second click to unfold a list.
  document.addEventListener("focusin", ({ target }) => {
    if (!target.matches(".listed .ag-picker-field-wrapper") || target.unfolded) return;
    target.unfolded = true;
    setTimeout(() => target.ariaExpanded === "true" || target.dispatchEvent(new MouseEvent("mousedown", { bubbles: true })));
  });

  window.dashAgGridFunctions = {
    ...window.dashAgGridFunctions,
    // A list that unfolded inside its table would be cut off at the last row.
    pageBody: () => document.body,
    // The grid's own report of a change comes too late for a click that closes the cell.
    setDrillCell(table, { data, node, colDef: { field }, newValue }) {
      if ((data[field] ?? "") === (newValue ?? "")) return false;
      data[field] = draft[table][node.rowIndex][field] = newValue;
      edited();
      return true;
    },
  };

  window.dash_clientside.drillEditor = {
    answered,
    start(tab, shown) {
      if (tab !== "editor" || !shown) return;
      if (started) return line.wake(); // drills may have been made elsewhere
      started = true;
      const stored = restore();
      if (!stored) return send("open");
      const { key, kept, edited, ...content } = stored;
      load(content, { key, kept, edited });
    },
    removeRow() {
      const { triggered_id: id, triggered } = window.dash_clientside.callback_context;
      const table = Object.keys(TABLES).find((key) => TABLES[key].grid === id);
      if (triggered[0].value?.colId !== "remove") return;
      draft[table].splice(triggered[0].value.rowIndex, 1);
      showRows(table);
      edited();
    },
    showTrial: (job) => void (job && tried && document.getElementById(ids.DRILL_EDITOR)?.scrollIntoView()),
    isShipped: (key) => !key?.startsWith("own:"),
  };
})();
