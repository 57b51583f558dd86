// The material library's page.
(() => {
  const { sedcore } = window;
  const ids = sedcore.ids.plant;
  const ask = (request) => sedcore.set(ids.MATERIAL_REQUEST, { data: { ...request, at: Date.now() } });

  Object.assign(sedcore.actions, {
    "use-material": (button) => sedcore.open({ op: "material", material: JSON.parse(button.dataset.material) }),
    "remove-material"({ dataset: { name } }) {
      if (confirm(sedcore.gettext('Remove "{name}" from the library?', { name }))) ask({ remove: name });
    },
  });

  window.dash_clientside.materials = {
    // At each visit, since another page may have saved a material.
    list(page) {
      if (page === ids.MATERIALS_PAGE.name) ask({});
    },
  };
})();
