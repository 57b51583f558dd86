// Makes a button act on what is typed now: its click waits until the server has answered every field of the page.
(() => {
  const { sedcore } = window;
  const CHECK_MS = 30;
  let released = null;

  // A job's poll lasts as long as the job, and a request queue keeps its own order.
  const isAwaited = ({ inputs, output }) => !inputs.some(({ property }) => property === "n_intervals") && !sedcore.isQueued(output);
  const isBusy = () => sedcore.isEditing() || sedcore.pendingCallbacks().some(isAwaited);

  sedcore.whenAnswered = (step) => {
    sedcore.commitTyping();
    const check = () => (isBusy() ? setTimeout(check, CHECK_MS) : step());
    setTimeout(check);
  };

  // The answer may have withdrawn the button. Leaving its page meanwhile does not.
  const isOffered = (button) => button.isConnected && !button.disabled && !button.closest("[hidden]:not(.page), .invalid .if-valid");

  function release(button) {
    button.removeAttribute("aria-busy");
    if (!isOffered(button)) return;
    released = button;
    button.click();
    released = null;
  }

  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-waits]");
    if (!button || button === released) return;
    event.stopImmediatePropagation();
    if (button.hasAttribute("aria-busy")) return;
    button.setAttribute("aria-busy", "true");
    sedcore.whenAnswered(() => release(button));
  }, true);

  // What is being typed may mend the fault that disabled a button, and a disabled button would lose the click.
  document.addEventListener("input", ({ target }) => {
    const buttons = target.closest(".page")?.querySelectorAll("[data-waits][id]:disabled") ?? [];
    for (const { id } of buttons) sedcore.set(id, { disabled: false });
  });
})();
