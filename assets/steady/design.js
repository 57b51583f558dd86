// The Design page works out only the task that is in view.
window.dash_clientside.design = {
  show(shown, task) {
    window.sedcore.setAll({ "size-task": { hidden: task !== "size" }, "point-task": { hidden: task !== "point" } });
    if (shown) window.sedcore.tell(`${task}-shown`, shown);
  },
};
