// The Lab tests and Plant data pages: starting a fit or a replay, and using its material.
(() => {
  const { sedcore } = window;
  const use = (material) => sedcore.open({ op: "material", material });

  Object.assign(sedcore.actions, {
    "use-material": (button) => use(JSON.parse(button.dataset.material)),
    "remove-material"({ dataset: { name } }) {
      if (confirm(`Remove "${name}" from the library?`)) sedcore.set("material-removal", { data: { name, at: Date.now() } });
    },
  });

  window.dash_clientside.calibration = {
    use: (_clicks, material) => use(material),
    request(_clicks, plan) {
      const { callback_context: context, no_update: nothing } = window.dash_clientside;
      const clicked = context.triggered.some(({ prop_id: id }) => id.endsWith(".n_clicks"));
      return plan && clicked ? { ...plan, at: Date.now() } : nothing;
    },
    fresh: (plan, done) => !plan || !done || plan.tag === done.tag,
    finished: () => sedcore.scrollToAnswer(),
  };
})();
