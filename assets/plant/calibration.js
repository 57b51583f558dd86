// The Lab tests and Plant data pages: starting a fit or a replay, and using its material.
(() => {
  const { sedcore } = window;

  window.dash_clientside.calibration = {
    use: (_clicks, material) => sedcore.open({ op: "material", material }),
    request(_clicks, plan) {
      const { callback_context: context, no_update: nothing } = window.dash_clientside;
      const clicked = context.triggered.some(({ prop_id: id }) => id.endsWith(".n_clicks"));
      return plan && clicked ? { ...plan, at: Date.now() } : nothing;
    },
    // What is hidden of a result (all of it, its note, its buttons), and its class. A material can still be saved
    // after the scenario has changed, since using it or opening a what-if is such a change.
    currency(plan, choices, ready, done) {
      const ran = done?.tag;
      if (!ran?.uploads) return [false, true, false, "stack"];
      const otherFiles = Boolean(choices) && String(choices.files.map((file) => file.upload)) !== String(ran.uploads);
      const otherInputs = plan ? plan.tag.inputs !== ran.inputs : plan === false || ready === null;
      const otherScenario = Boolean(plan) && plan.tag.scenario !== ran.scenario;
      return [otherFiles, !otherInputs && !otherScenario, otherInputs, otherInputs ? "stack outdated" : "stack"];
    },
    // A bare pump rate keeps the unit that it was typed in when the units change.
    keepUnit(unit, text, typedIn) {
      const { no_update: nothing } = window.dash_clientside;
      if (!unit) return [nothing, nothing, nothing];
      const isBare = /^[\d\s.,'’]*\d[.,]?(e[-+]?\d+)?$/i.test(text?.trim() ?? "");
      if (isBare && typedIn && typedIn !== unit) return [`${text.trim()} ${typedIn}`, "yes", unit];
      return [nothing, isBare || !text?.trim() ? null : "yes", unit];
    },
    finished: () => sedcore.scrollToAnswer(),
  };
})();
