// Shows the page that the address names, and tells it of the scenario.
(() => {
  const { sedcore } = window;
  const lastTold = {};

  // The server hears of a page's subject only while the page is in view, and only when it has changed.
  sedcore.tell = (store, data) => {
    const text = JSON.stringify(data);
    if (text !== lastTold[store]) sedcore.set(store, { data });
    lastTold[store] = text;
  };

  window.dash_clientside.navigation = {
    show(pathname, ...links) {
      const chosen = Math.max(links.indexOf((pathname || "").replace(/\/$/, "")), 0);
      const page = links[chosen].split("/").pop();
      if (sedcore.page && page !== sedcore.page) sedcore.scrollToAnswer();
      sedcore.page = page;
      sedcore.setChanged({ [sedcore.pages[page].visit]: { value: "visited" } });
      document.title = `${window.dash_component_api.getLayout(sedcore.pages[page].link).props.children} · Sedcore`;
      return [page, ...links.map((_, index) => index !== chosen), ...links.map((_, index) => (index === chosen ? "current" : ""))];
    },
    follow(page, draft, units) {
      const ids = sedcore.pages[page];
      if (draft !== undefined && ids && document.querySelector(`#${ids.page}.follows-editor`)) sedcore.tell(ids.shown, { draft, units });
    },
  };

  // Beside the editor, the pages scroll by themselves; above it, the window does.
  sedcore.scrollToAnswer = () => [document.querySelector("main"), window].forEach((part) => part.scrollTo(0, 0));
})();
