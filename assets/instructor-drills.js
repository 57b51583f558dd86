// The drill editor's tables: adding and removing rows, and marking the cells that need mending.
(() => {
  // A style sheet, since a grid draws its cells anew whenever it likes.
  const marks = document.head.appendChild(document.createElement("style"));
  const MARKED = "{ background: var(--abnormal-ground); box-shadow: inset 0 0 0 2px var(--abnormal); }";

  // The grid reports a click on a cell, but not the Enter key.
  document.addEventListener("keydown", ({ key, target }) => key === "Enter" && target.matches(".remove-row") && target.click());

  // By itself, the grid would want a second click to unfold a list.
  document.addEventListener("focusin", ({ target }) => {
    if (!target.matches(".listed .ag-picker-field-wrapper") || target.unfolded) return;
    target.unfolded = true;
    setTimeout(() => target.ariaExpanded === "true" || target.dispatchEvent(new MouseEvent("mousedown", { bubbles: true })));
  });

  // A list that unfolded inside its table would be cut off at the last row.
  window.dashAgGridFunctions = { ...window.dashAgGridFunctions, pageBody: () => document.body };

  window.sedcore.actions["upload-drill"] = (button) => window.sedcore.chooseToml(button, (data) => window.sedcore.set("drill-upload", { data }));

  window.dash_clientside.drillEditor = {
    changeRows(_, cell, rows) {
      if (window.dash_clientside.callback_context.triggered_id.endsWith("-add")) return [...rows, {}];
      if (cell?.colId !== "remove") return window.dash_clientside.no_update;
      return rows.filter((_, index) => index !== cell.rowIndex);
    },
    markCells(cells) {
      const rule = ([table, row, column]) => `#drill-${table} [row-index="${row}"] [col-id="${CSS.escape(column)}"] ${MARKED}`;
      marks.textContent = (cells ?? []).map(rule).join("\n");
    },
    showTrial: (job) => void (job && document.getElementById("instructor-editor")?.scrollIntoView()),
    isShipped: (key) => !key?.startsWith("own:"),
  };
})();
