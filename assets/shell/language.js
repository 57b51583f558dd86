// The server keeps each person's language, and words the whole page in it. A reload loses nothing.
document.addEventListener("change", async ({ target }) => {
  const { sedcore } = window;
  if (target.id !== sedcore.ids.shell.LANGUAGE) return;
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(target.value) };
  if ((await fetch(`${sedcore.base()}_language`, request)).ok) location.reload();
});
