// Closes the account menu, and keeps the editor's shortcuts from a role that has no editor.
(() => {
  const closeMenu = () => document.querySelector(".account[open]")?.removeAttribute("open");
  document.addEventListener("click", ({ target }) => target.closest(".account") || closeMenu());

  window.addEventListener(
    "keydown",
    (event) => {
      if (event.key === "Escape") closeMenu();
      // Without the editor, its shortcuts have nothing to act on.
      if ((event.ctrlKey || event.metaKey) && document.querySelector(".no-editor")) event.stopPropagation();
    },
    { capture: true },
  );
})();
