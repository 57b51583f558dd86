// The runs that this tab remembers through a reload: the one on show, the pinned baseline, and Compare's list.
// A run is its `id`, its inputs' fingerprint as `tag` and, if it is short, its `draft`; see callbacks/shell/results.py.
(() => {
  const { sedcore } = window;
  const ids = sedcore.ids.simulate;
  const MOST_RECENT = 6;
  const KEYS = { shown: "run-shown", pinned: "run-pinned", recent: "compare-recent", job: "run-job-seen" };

  function restore(key) {
    try {
      return JSON.parse(sessionStorage.getItem(key));
    } catch {
      return null;
    }
  }

  const kept = Object.fromEntries(Object.entries(KEYS).map(([name, key]) => [name, restore(key)]));
  kept.recent ??= [];
  let units = null;

  function keep(name, value) {
    kept[name] = value;
    try {
      sessionStorage.setItem(KEYS[name], JSON.stringify(value));
    } catch {
      // The browser's storage is full. The editor says so, and its draft matters more.
    }
  }

  function tellCompare() {
    if (units && sedcore.page === ids.COMPARE_PAGE.name) sedcore.tell(ids.COMPARE_SUBJECT, { recent: kept.recent, units });
  }

  // A `passing` run is the one that followed the last edit, and the next takes its place. So does one of the same inputs.
  function list(run, passing) {
    const last = kept.recent.at(-1);
    const lasting = kept.recent.filter((each) => !each.passing);
    if (passing && lasting.some(({ tag }) => tag === run.tag)) {
      keep("recent", lasting.map((each) => (each.tag === run.tag ? { ...run, number: each.number } : each)));
    } else {
      const number = (last?.number ?? 0) + (last?.passing || last?.tag === run.tag ? 0 : 1);
      keep("recent", [...lasting.filter(({ tag }) => tag !== run.tag), { ...run, number, passing }].slice(-MOST_RECENT));
    }
    tellCompare();
  }

  sedcore.keptRuns = {
    kept,
    keep,
    list,
    // The passing run stays in the list from now on.
    keepLatest: () => keep("recent", kept.recent.map((run) => ({ ...run, passing: false }))),
    pageChanged(chosenUnits) {
      units = chosenUnits;
      tellCompare();
    },
  };
})();
