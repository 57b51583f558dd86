// What the other scripts share. The top level of assets/ is loaded in name order and then the folders, so this comes
// first, and a feature's script may use all of the top level as it loads.
window.dash_clientside = window.dash_clientside || {};
window.sedcore = {
  // By feature, from the `ids` modules of layouts/.
  ids: JSON.parse(document.getElementById("sedcore-ids").textContent),
  // The PageIds of each page, by its slug.
  pages: JSON.parse(document.getElementById("sedcore-pages").textContent),
  // As in sedcore/language.py: a whole message, and its values by name.
  words: JSON.parse(document.getElementById("sedcore-words").textContent),
  filled: (text, values = {}) => text.replace(/\{(\w+)\}/g, (placeholder, name) => values[name] ?? placeholder),
  gettext: (message, values) => window.sedcore.filled(window.sedcore.words.messages[message]?.[0] ?? message, values),
  ngettext(singular, plural, count, values) {
    const forms = window.sedcore.words.messages[singular] ?? [singular, plural];
    return window.sedcore.filled(forms[count === 1 ? 0 : 1], { count, ...values });
  },
  // As `local_number` there.
  local: (number) => (document.documentElement.lang === "en" ? number : number.replace(/^(-?[1-9]\d{0,2}\.\d{3})$/, "$&0").replace(".", ",")),
  // Words that a style sheet shows, as `content: var(--words-NAME)`.
  wordsForStyles: (name, text) => document.documentElement.style.setProperty(`--words-${name}`, `"${CSS.escape(text)}"`),
  // Handlers for buttons, by their data-action.
  actions: { "close-dialog": (button) => button.closest("dialog").close() },
  base: () => JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix,
  set: (id, props) => window.dash_clientside.set_props(id, props),
  setAll: (updates) => Object.entries(updates).forEach(([id, props]) => window.sedcore.set(id, props)),
  chooseFile(accept, then) {
    const input = Object.assign(document.createElement("input"), { type: "file", accept });
    input.onchange = () => then(input.files[0]);
    input.click();
  },
  // Reads one byte past the button's limit at most, which is enough for the server to refuse the file.
  chooseToml(button, then) {
    window.sedcore.chooseFile(".toml,.txt", (file) => {
      const reader = new FileReader();
      reader.onload = () => then({ name: file.name, size: file.size, content: reader.result.split(",")[1] || "" });
      reader.readAsDataURL(file.slice(0, Number(button.dataset.limit) + 1));
    });
  },
  // Like setAll, but leaves alone what would not change: setting a value sets off its callbacks.
  setChanged(updates) {
    for (const [id, props] of Object.entries(updates)) {
      const now = window.dash_component_api.getLayout(id).props;
      const differs = ([key, value]) => key === "figure" || JSON.stringify(value || null) !== JSON.stringify(now[key] || null);
      const changed = Object.entries(props).filter(differs);
      if (changed.length) window.sedcore.set(id, Object.fromEntries(changed));
    }
  },
};

window.PlotlyLocales = window.sedcore.words.plotly;
window.sedcore.wordsForStyles("notice", window.sedcore.gettext("Notice:"));

document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-action]");
  if (button) window.sedcore.actions[button.dataset.action](button);
});
