// Turns typing, choosing and pasting in the editor's fields and tables into edits, and marks problems where they are.
(() => {
  const { sedcore } = window;
  const ids = sedcore.ids.editor;
  const FORMS = `#${ids.FORM}, #${ids.DOSE_FORM}, #${ids.PLANT_FORM}, #${ids.SOLVER_FORM}`;
  let problems = new Map();
  // The field that has been typed in since it took the focus, and whether a redraw is waiting for the typing to end.
  let typedIn = null;
  let redrawWaits = false;
  // Set from a redraw until the focus is back in its place.
  let refocus = null;
  // Whether each fold was open when it was last shown.
  const openFolds = {};
  // The row of each cell's edit, which may have moved by the time that the edit is answered.
  const editedRows = new WeakMap();

  // Tries something each frame until it works: the form is redrawn by the server, and a grid takes its time after that.
  function afterShow(attempt, deadline = performance.now() + 10000) {
    requestAnimationFrame(() => attempt() || performance.now() > deadline || afterShow(attempt, deadline));
  }

  const tables = () => [...document.querySelectorAll("[data-table]")];

  function gridOf(table) {
    try {
      const grid = window.dash_ag_grid.getApi(ids.TABLE_PREFIX + table.dataset.table.replaceAll(".", "-"));
      return grid?.isDestroyed() ? null : grid;
    } catch {
      return null; // not drawn yet
    }
  }

  function focusCell(table, row, key) {
    const grid = gridOf(table);
    if (!grid || row >= grid.getDisplayedRowCount()) return false;
    grid.ensureIndexVisible(row);
    grid.ensureColumnVisible(key);
    grid.setFocusedCell(row, key);
    const cell = table.querySelector(`[row-index="${row}"] [col-id="${key}"]`);
    cell?.focus();
    return Boolean(cell) && cell === document.activeElement;
  }

  // Where a choice and a typed field share a path, a problem is the typed one's.
  const fieldAt = (place) =>
    document.querySelector(`[data-path="${CSS.escape(place)}"]`) ?? document.querySelector(`[data-choice="${CSS.escape(place)}"]`);

  function decorate() {
    for (const field of document.querySelectorAll(".editor [data-path]")) {
      const input = field.querySelector("input, textarea");
      const problem = problems.get(field.dataset.path);
      if (problem) field.dataset.problem = problem;
      else delete field.dataset.problem;
      input?.setAttribute("aria-invalid", Boolean(problem));
      // After a price, letters are its currency.
      const ownUnit = field.dataset.unit?.startsWith("/") ? /\/|\bp[eo]r\b/ : /\d\s*[a-df-zA-DF-Z%:°º]/;
      field.toggleAttribute("data-own-unit", ownUnit.test(input?.value ?? ""));
    }
  }

  let frame = null;
  function decorateSoon() {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(decorate);
  }
  new MutationObserver((changes) => {
    if (changes.some(({ target }) => target.closest?.(FORMS))) decorateSoon();
  }).observe(document.documentElement, { subtree: true, childList: true, attributeFilter: ["value"] });

  const isTyping = () =>
    (typedIn === document.activeElement && Boolean(typedIn.closest(".fields"))) || tables().some((table) => gridOf(table)?.getEditingCells().length);
  const isHeld = () => document.querySelector(".editor").hasAttribute("aria-busy");

  // Returns a function that puts the focus back in the same place of a form that has been drawn again.
  function focusKeeper() {
    const old = document.activeElement;
    const path = old.closest("[data-table]")?.dataset.table;
    const tableNow = () => tables().find((table) => table.dataset.table === path);
    const cell = old.closest(".ag-root") && gridOf(tableNow())?.getFocusedCell();
    if (!old.closest(".editor .fields") || !(cell || old.id)) return null;
    const { id, selectionStart, selectionEnd, value } = old;
    const key = cell?.column.getColId();
    return () => {
      if (old.isConnected) return false;
      if (document.activeElement !== document.body) return true;
      if (cell) return !tableNow() || focusCell(tableNow(), cell.rowIndex, key);
      const next = document.getElementById(id);
      next?.focus();
      if (next?.value === value) next.setSelectionRange?.(selectionStart, selectionEnd);
      else next?.select?.();
      return Boolean(next);
    };
  }

  function keepFocus() {
    const attempt = (refocus = focusKeeper() ?? refocus);
    if (!attempt) return;
    const deadline = performance.now() + 3000;
    afterShow(() => {
      if (refocus === attempt && (attempt() || performance.now() > deadline)) refocus = null;
      return refocus !== attempt;
    });
  }

  sedcore.form = {
    isHeld,
    // While the focus is on its way back after a redraw: a function that tries to put it there now.
    refocus: () => refocus,
    // Shows what the server made of a cell's text, such as a clock time.
    rewrite(action, text) {
      const { node, api, column, newValue } = editedRows.get(action) ?? {};
      if (!node || api.isDestroyed() || node.data[column.getColId()] !== newValue) return;
      node.data[column.getColId()] = text;
      makeRoom({ api, column }, text);
      api.refreshCells({ rowNodes: [node], columns: [column] });
    },
    // The tables' rows are about to change, so until they are drawn again a cell's place means nothing.
    hold() {
      sedcore.form.commit();
      typedIn = null;
      document.querySelector(".editor").setAttribute("aria-busy", "true");
    },
    // Never under the cursor. Returns whether it was drawn.
    draw(parts, prose) {
      if (typedIn?.id !== ids.SCENARIO_NAME) sedcore.set(ids.SCENARIO_NAME, { value: prose.name });
      for (const box of document.querySelectorAll(".prose textarea")) {
        if (box !== typedIn) box.value = prose[box.parentElement.dataset.path];
      }
      redrawWaits = isTyping();
      if (redrawWaits) return false;
      for (const [id, { children }] of Object.entries(parts)) {
        const fold = document.querySelector(`#${id} details`);
        if (fold) openFolds[fold.dataset.fold] = fold.open;
        if (children?.type === "Details") children.props.open = Boolean(openFolds[children.props["data-fold"]]);
      }
      tables().forEach((table) => table.style.removeProperty("--rows"));
      keepFocus();
      sedcore.setAll(parts);
      document.querySelector(".editor").removeAttribute("aria-busy");
      return true;
    },
    // Typing a parameter can change the material's label, and typing draws no form.
    showLabel(value) {
      const select = document.getElementById(ids.MATERIAL_LABEL_CHOICE);
      if (select && select.value !== value) sedcore.set(select.id, { value });
    },
    mark(marks) {
      problems = new Map(marks.map((mark) => [mark.path, mark.message]));
      tables().forEach((table) => gridOf(table)?.refreshCells({ force: true, suppressFlash: true }));
      decorateSoon();
    },
    commit: () => tables().forEach((table) => gridOf(table)?.stopEditing()),
  };

  document.addEventListener("input", ({ target }) => {
    const field = target.closest(".editor [data-path]");
    if (!field) return;
    typedIn = target;
    sedcore.edit({ op: "set", path: field.dataset.path, text: target.value, unit: field.dataset.unit }, { typing: true });
  });

  document.addEventListener("focusout", () => (typedIn = null));

  // Ending a cell's edit does not always move the focus, so this looks for the end of typing after any key or click.
  for (const type of ["keyup", "click", "focusout"]) {
    document.addEventListener(type, () =>
      setTimeout(() => {
        if (!redrawWaits || isTyping()) return;
        redrawWaits = false;
        sedcore.redraw();
      }),
    );
  }

  document.addEventListener("change", ({ target }) => {
    const field = target.closest("[data-choice]");
    if (!field) return;
    sedcore.edit({ op: "choose", path: field.dataset.choice, value: target.value });
  });

  // The community edition of AG Grid ignores a paste of several cells.
  document.addEventListener("paste", (event) => {
    const table = document.activeElement.closest("[data-table]");
    const grid = table && gridOf(table);
    const cell = grid?.getFocusedCell();
    const text = event.clipboardData.getData("text/plain");
    if (cell && isHeld()) return sedcore.refuseEdit(sedcore.gettext("The table was still changing, so nothing was pasted. Paste again."));
    if (!cell?.column.getColDef().editable || (grid.getEditingCells().length && !/[\t\n]/.test(text.trim()))) return;
    event.preventDefault();
    grid.stopEditing(true);
    const columns = JSON.parse(table.dataset.columns);
    sedcore.edit({ op: "paste", path: table.dataset.table, columns, row: cell.rowIndex, key: cell.column.getColId(), text });
  });

  // A row being typed in is kept if the page is left.
  window.addEventListener("pagehide", sedcore.form.commit);

  function rowAction(button) {
    const table = button.closest("[data-table]");
    const grid = gridOf(table);
    grid.stopEditing();
    const count = grid.getDisplayedRowCount();
    return { table, count, path: table.dataset.table, row: Math.min(grid.getFocusedCell()?.rowIndex ?? count, count - 1) };
  }

  // Adds or deletes a row at once, so that typing can go on. A table that is or becomes empty is left to the server.
  function changeRows(table, fewest, transaction) {
    if (!fewest) return false;
    const grid = gridOf(table);
    grid.applyTransaction(transaction);
    grid.refreshCells({ columns: ["#"], force: true });
    table.style.setProperty("--rows", grid.getDisplayedRowCount());
    return true;
  }

  Object.assign(sedcore.actions, {
    "add-row"(button) {
      if (isHeld()) return;
      const { table, count, path, row } = rowAction(button);
      const [{ key }] = JSON.parse(table.dataset.columns);
      const shown = changeRows(table, count, { add: [{}], addIndex: row + 1 });
      sedcore.edit({ op: "add-row", path, row: row + 1 }, { shown });
      const tableNow = () => tables().find((each) => each.dataset.table === path);
      const focus = () => gridOf(tableNow())?.getDisplayedRowCount() > count && focusCell(tableNow(), row + 1, key);
      if (!focus()) afterShow(() => !tableNow() || focus());
    },
    "delete-row"(button) {
      if (isHeld()) return;
      const { table, count, path, row } = rowAction(button);
      if (row < 0) return;
      const shown = changeRows(table, count - 1, { remove: [gridOf(table).getDisplayedRowAtIndex(row).data] });
      sedcore.edit({ op: "delete-row", path, row }, { shown });
    },
    "show-problem"({ dataset: { tab, place } }) {
      afterShow(() => {
        const input = fieldAt(place)?.querySelector("input, textarea, select");
        input?.closest("details")?.setAttribute("open", "");
        input?.focus();
        const [, path, row, key] = place.match(/^(.*)\.(\d+)\.(\w+)$/) ?? [];
        const table = tables().find((each) => each.dataset.table === path);
        table?.closest("details")?.setAttribute("open", "");
        return input || (table ? focusCell(table, Number(row), key) : false);
      });
      sedcore.set(ids.TAB, { value: tab });
    },
  });

  // Until the table is drawn again, with its columns as wide as their values: a date that is cut off shows no time.
  function makeRoom({ api, column }, text) {
    const newWidth = 16 + Math.ceil(7.4 * Math.min(text.length, 30));
    if (newWidth > column.getActualWidth()) api.setColumnWidths([{ key: column, newWidth }]);
  }

  const cellPath = ({ context, node, colDef }) => `${context.path}.${node.rowIndex}.${colDef.field}`;
  window.dashAgGridFunctions = {
    cellProblem: (params) => problems.get(cellPath(params)),
    isCurrent: () => !isHeld(),
    setCell(params) {
      const text = params.newValue ?? "";
      // Leaving a cell as it was must not replace its value with the rounded one on show.
      if (text === (params.oldValue ?? "")) return false;
      params.data[params.colDef.field] = text;
      makeRoom(params, text);
      // A row of the profile has a diameter or an area.
      const other = { diameter: "area", area: "diameter" }[params.colDef.field];
      if (other && text.trim()) params.data[other] = "";
      const action = { op: "set", path: cellPath(params), text, unit: params.colDef.context, cell: true };
      editedRows.set(action, params);
      sedcore.edit(action);
      return true;
    },
  };
})();
