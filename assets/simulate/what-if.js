// The upset buttons. The server builds the scenario; it is opened in the editor, which runs it.
(() => {
  const { sedcore } = window;
  const ids = sedcore.ids.simulate;
  const METRES = { m: 1, ft: 0.3048 };
  // As in "1,182", which the server refuses.
  const AMBIGUOUS = /^[1-9]\d{0,2},\d{3}$/;
  // Only an answer to this page's own click is opened, not one that a reload brings back.
  let awaited = null;

  function ask(name, from) {
    const refusal = (count) => sedcore.ngettext("Correct the marked field to try an upset.", "Correct the marked fields to try an upset.", count);
    sedcore.withDraft(refusal, ({ draft, units }) => {
      awaited = Date.now();
      const bed = document.getElementById(ids.WHAT_IF_BED).value;
      sedcore.set(ids.WHAT_IF_JOB.request, { data: { name, from, bed, draft, units, cursor: sedcore.cursor(), tag: awaited } });
    });
  }

  sedcore.actions.upset = (button) => ask(button.name, document.getElementById(ids.WHAT_IF_FROM).value);
  sedcore.actions.continue = () => ask(null, "cursor");
  window.dash_clientside.whatIf = {
    open({ tag, draft }) {
      if (tag === awaited) sedcore.edit({ op: "open", draft });
      awaited = null;
    },
    // The bed level is a height, so its number follows the units. One typed with its own unit needs no help.
    convertBed(units, text, typedIn) {
      const unit = units === "us" ? "ft" : "m";
      const typed = text?.trim() ?? "";
      const number = AMBIGUOUS.test(typed) ? NaN : Number(typed.replace(",", ".") || NaN);
      if (!typedIn || typedIn === unit || Number.isNaN(number)) return [window.dash_clientside.no_update, unit, unit];
      const converted = (number * METRES[typedIn]) / METRES[unit];
      return [sedcore.local(String(Number(converted.toPrecision(5)))), unit, unit];
    },
  };
})();
