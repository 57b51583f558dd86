// Turns typing, choosing and pasting in the editor's fields and tables into edits, and marks problems where they are.
(() => {
  const { sedcore } = window;
  let problems = new Map();

  // Tries something each frame until it works: the form is redrawn by the server, and a grid takes its time after that.
  function afterShow(attempt, deadline = performance.now() + 10000) {
    requestAnimationFrame(() => attempt() || performance.now() > deadline || afterShow(attempt, deadline));
  }

  const tables = () => [...document.querySelectorAll("[data-table]")];

  function gridOf(table) {
    try {
      const grid = window.dash_ag_grid.getApi(`table-${table.dataset.table.replaceAll(".", "-")}`);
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

  function decorate() {
    for (const field of document.querySelectorAll(".editor [data-path]")) {
      const input = field.querySelector("input");
      const problem = problems.get(field.dataset.path);
      if (problem) field.dataset.problem = problem;
      else delete field.dataset.problem;
      input?.setAttribute("aria-invalid", Boolean(problem));
      field.toggleAttribute("data-own-unit", /\d\s*[a-df-zA-DF-Z%:°]/.test(input?.value ?? ""));
    }
  }

  let frame = null;
  function decorateSoon() {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(decorate);
  }
  new MutationObserver((changes) => {
    if (changes.some(({ target }) => target.closest?.("#form, #dose-form, #solver-form"))) decorateSoon();
  }).observe(document.documentElement, { subtree: true, childList: true, attributeFilter: ["value"] });

  sedcore.form = {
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
    sedcore.edit({ op: "set", path: field.dataset.path, text: target.value, unit: field.dataset.unit }, { typing: true });
  });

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

  Object.assign(sedcore.actions, {
    "add-row"(button) {
      const { table, count, path, row } = rowAction(button);
      const [{ key }] = JSON.parse(table.dataset.columns);
      afterShow(() => gridOf(table)?.getDisplayedRowCount() > count && focusCell(table, row + 1, key));
      sedcore.edit({ op: "add-row", path, row: row + 1 });
    },
    "delete-row"(button) {
      const { path, row } = rowAction(button);
      if (row >= 0) sedcore.edit({ op: "delete-row", path, row });
    },
    "show-problem"({ dataset: { tab, place } }) {
      afterShow(() => {
        const input = document.querySelector(`[data-path="${CSS.escape(place)}"] input`);
        input?.closest("details")?.setAttribute("open", "");
        input?.focus();
        const [, path, row, key] = place.match(/^(.*)\.(\d+)\.(\w+)$/) ?? [];
        const table = tables().find((each) => each.dataset.table === path);
        return input || (table ? focusCell(table, Number(row), key) : false);
      });
      sedcore.set("tab", { value: tab });
    },
  });

  const cellPath = ({ context, node, colDef }) => `${context.path}.${node.rowIndex}.${colDef.field}`;
  window.dashAgGridFunctions = {
    cellProblem: (params) => problems.get(cellPath(params)),
    setCell(params) {
      const text = params.newValue ?? "";
      // Leaving a cell as it was must not replace its value with the rounded one on show.
      if (text === (params.oldValue ?? "")) return false;
      params.data[params.colDef.field] = text;
      sedcore.edit({ op: "set", path: cellPath(params), text, unit: params.colDef.context, cell: true });
      return true;
    },
  };
})();
