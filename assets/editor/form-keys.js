// Keeps fast typing whole in the editor's tables: a number that loses its first digits is another number.
(() => {
  const { sedcore } = window;

  // An entry that begins while its table is being replaced is refused whole.
  let refusing = false;
  document.addEventListener("pointerdown", () => (refusing = false), true);
  document.addEventListener("keydown", (event) => {
    const isText = event.key.length === 1 && !event.ctrlKey && !event.metaKey;
    if (refusing && event.key === "Enter") event.stopPropagation(); // it ends the entry, and must not open the cell
    if (["Enter", "Tab", "Escape"].includes(event.key) || event.key.startsWith("Arrow")) refusing = false;
    if (!isText) return;
    const refocus = sedcore.form.refocus();
    const lostFocus = Boolean(refocus) && event.target === document.body;
    if (lostFocus && refocus() && document.activeElement.matches("input")) return;
    if (!refusing && (lostFocus || (sedcore.form.isHeld() && event.target.closest(".editor .ag-root")))) {
      refusing = true;
      sedcore.refuseEdit(sedcore.gettext("The table was still changing, so that entry was not taken. Type it again."));
    }
    if (!refusing) return;
    event.preventDefault();
    event.stopPropagation();
  }, true);

  // AG Grid selects a cell's text a moment after opening it, and the next key would then replace those typed meanwhile.
  let lastKey = null;
  document.addEventListener("keydown", ({ key }) => (lastKey = key), true);
  document.addEventListener("focusin", ({ target }) => {
    if (!target.matches(".editor .ag-cell input") || !["Tab", "Enter"].includes(lastKey)) return;
    target.select();
    target.addEventListener("input", () => (target.select = () => {}), { once: true });
  });
})();
