// Keeps the instructor's station live.
(() => {
  const { sedcore } = window;
  const station = sedcore.line("class", "instructor");
  const debrief = (attempt = null) => sedcore.set("class-debriefed", { data: attempt });
  const bringIntoView = () => document.getElementById("instructor-debrief").scrollIntoView();
  let shown;

  sedcore.actions["class-debrief"] = ({ dataset }) => debrief(dataset.attempt);

  document.addEventListener("keydown", ({ key, target }) => {
    // Later, so that the field has passed on its text.
    if (key === "Enter" && target.id === "class-name") setTimeout(() => document.getElementById("class-start").click());
  });

  window.dash_clientside.station = {
    answered: (reply) => void station.answered(reply),
    wake(chosen) {
      if (chosen) sedcore.set("class-kept", { data: chosen });
      if (chosen !== shown) {
        shown = chosen;
        debrief();
        sedcore.set("class-guide-box", { open: !chosen });
      }
      station.wake();
    },
    showDebrief: (answer) => void (answer && setTimeout(bringIntoView, 100)),
    showTab: (tab) => [tab !== "station", tab !== "editor"],
  };
})();
