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

  // A place's link leads where the first link of its second level does.
  function markCurrent(link) {
    const first = link.parentElement.firstElementChild;
    const place = [...document.querySelectorAll(".places a")].find(({ href }) => href === first.href);
    document.querySelectorAll("header [aria-current]").forEach((each) => each.removeAttribute("aria-current"));
    place.setAttribute("aria-current", "true");
    link.setAttribute("aria-current", "page");
    document.title = `${link.textContent} · Sedcore`;
  }

  window.dash_clientside.navigation = {
    show(pathname, ...links) {
      const chosen = Math.max(links.indexOf((pathname || "").replace(/\/$/, "")), 0);
      const page = links[chosen].split("/").pop();
      if (sedcore.page && page !== sedcore.page) sedcore.scrollToAnswer();
      sedcore.page = page;
      sedcore.setChanged({ [sedcore.pages[page].visit]: { value: "visited" } });
      markCurrent(document.getElementById(sedcore.pages[page].link));
      return [page, ...links.map((_, index) => index !== chosen)];
    },
    follow(page, draft, units) {
      const ids = sedcore.pages[page];
      if (draft !== undefined && ids && document.querySelector(`#${ids.page}.follows-editor`)) sedcore.tell(ids.shown, { draft, units });
    },
  };

  // Beside the editor, the pages scroll by themselves; above it, the window does.
  sedcore.scrollToAnswer = () => [document.querySelector("main"), window].forEach((part) => part.scrollTo(0, 0));
})();
