// The Design page works out only the task that is in view.
window.dash_clientside.design = {
  show(shown, chosen) {
    const { sedcore } = window;
    const ids = sedcore.ids.steady;
    const tasks = [ids.SIZING, ids.STATE_POINT];
    sedcore.setAll(Object.fromEntries(tasks.map((task) => [task.panel, { hidden: task.name !== chosen }])));
    if (shown) sedcore.tell(tasks.find((task) => task.name === chosen).shown, shown);
  },
};
