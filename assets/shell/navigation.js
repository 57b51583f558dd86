// Shows the page that the address names, and tells it of the scenario. A page is fetched at its first visit.
(() => {
  const { sedcore } = window;
  const lastTold = {};
  let visits = 0;

  const boxOf = (slug) => window.dash_component_api.getLayout(sedcore.pages[slug].page).props;

  // The server hears of a page's subject only while the page is in view, and only when it has changed.
  sedcore.tell = (store, data) => {
    if (!boxOf(sedcore.page).children) return; // the page is still on its way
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

  // The page's components, once the code that they call is here. Null if the server refuses, which the banner explains.
  async function fetchPage(slug) {
    const place = boxOf(slug)["data-place"];
    document.querySelector("main").setAttribute("aria-busy", "true");
    const [reply] = await Promise.all([fetch(`${sedcore.base()}_dash-layout/${slug}`), sedcore.load(place)]);
    return reply.ok ? reply.json() : null;
  }

  window.dash_clientside.navigation = {
    // Gives the page's slug, and then whether each page is hidden, and its components if they are new.
    async show(pathname) {
      const { no_update: unchanged } = window.dash_clientside;
      const links = [...document.querySelectorAll(".pages a")];
      const link = links.find((each) => each.pathname === pathname?.replace(/\/$/, "")) ?? links[0];
      const slug = link.pathname.split("/").pop();
      const isAnother = Boolean(sedcore.page) && slug !== sedcore.page;
      sedcore.page = slug;
      visits += 1;
      markCurrent(link);
      document.querySelector(".manual-link").href = `${sedcore.base()}manual/${boxOf(slug)["data-manual"]}.html`;
      const content = boxOf(slug).children ? unchanged : await fetchPage(slug);
      if (sedcore.page !== slug) return unchanged;
      document.querySelector("main").removeAttribute("aria-busy");
      if (!content) return unchanged;
      Object.assign(document.body.dataset, { page: slug, place: boxOf(slug)["data-place"] });
      if (isAnother) sedcore.scrollToAnswer();
      return [slug, ...links.flatMap((each) => (each === link ? [false, content] : [true, unchanged]))];
    },
    follow(slug, draft, units) {
      if (!slug) return;
      const ids = sedcore.pages[slug];
      const page = document.getElementById(ids.page);
      const tank = draft && page.matches(".of-one-tank") ? sedcore.tank?.() : null;
      document.getElementById(sedcore.ids.shell.WHICH_UNIT).textContent = tank?.note ?? "";
      if (!page.matches(".follows-editor")) sedcore.tell(ids.shown, { units, visit: visits });
      else if (draft !== undefined) sedcore.tell(ids.shown, { draft: tank?.draft ?? draft, units });
    },
  };

  // Beside the editor, the pages scroll by themselves; above it, the window does.
  sedcore.scrollToAnswer = () => [document.querySelector("main"), window].forEach((part) => part.scrollTo(0, 0));
})();
