// The material library's page.
(() => {
  const { sedcore } = window;
  const ids = sedcore.ids.plant;

  Object.assign(sedcore.actions, {
    "use-material": (button) => sedcore.open({ op: "material", material: JSON.parse(button.dataset.material) }),
    "remove-material"({ dataset: { name } }) {
      if (!confirm(sedcore.gettext('Remove "{name}" from the library?', { name }))) return;
      sedcore.set(ids.MATERIAL_REMOVAL, { data: { name, at: Date.now() } });
    },
  });
})();
