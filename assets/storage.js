// Keeps what the browser stores apart for each person who signs in: every key gets the person's id in front. Dash's
// stores and remembered fields pass through here as our own scripts do.
// callbacks/shell/browser.py says whose page this is. The sign-in pages load this script alone.
(() => {
  const page = document.querySelector('meta[name="sedcore-person"]')?.dataset;
  if (!page) return; // nobody signs in here, and the browser is the person
  const { getItem, setItem, removeItem } = Storage.prototype;
  const own = (key) => `${page.person}/${key}`;
  Object.assign(Storage.prototype, {
    getItem(key) {
      return getItem.call(this, own(key));
    },
    setItem(key, value) {
      setItem.call(this, own(key), value);
    },
    removeItem(key) {
      removeItem.call(this, own(key));
    },
  });

  // A tab that was left open must not go on showing the last person's work.
  const PRESENT = `sedcore-person@${page.base}`;
  window.addEventListener("storage", ({ key, newValue }) => {
    if (key !== PRESENT || !page.person || newValue === page.person) return;
    if (window.sedcore) window.sedcore.signedOut = true;
    location.reload();
  });
  window.addEventListener("pageshow", ({ persisted }) => persisted && location.reload());

  // What was stored under no name: by release 0.1.0, or before sign-in was switched on.
  function unnamed() {
    const inTab = Object.keys(sessionStorage).filter((key) => !/^(user|guest)-\w+\//.test(key));
    const isOurs = (key) => key.startsWith("_dash_persistence.units.") || (key.startsWith("sedcore-") && key.endsWith(`:${page.base}`));
    return [...inTab.map((key) => [sessionStorage, key]), ...Object.keys(localStorage).filter(isOurs).map((key) => [localStorage, key])];
  }

  function adopt() {
    const entries = unnamed();
    // A tab's own draft would hide the one that is being brought back.
    for (const [, key] of entries) sessionStorage.removeItem(key);
    for (const [storage, key] of entries) {
      storage.setItem(key, getItem.call(storage, key));
      removeItem.call(storage, key);
    }
  }

  function offer() {
    const { gettext } = window.sedcore;
    const element = (tag, textContent, settings) => Object.assign(document.createElement(tag), { textContent, ...settings });
    const box = element("div", "", { className: "unclaimed", role: "status" });
    function claim() {
      // Last of all, since the page stores its present draft whenever it likes.
      window.addEventListener("pagehide", adopt);
      location.reload();
    }
    function decline() {
      localStorage.setItem(DECLINED, "yes");
      box.remove();
    }
    box.append(
      element("span", gettext("This browser holds work that was left here under no name. If it is yours, it can take the place of your present draft.")),
      element("button", gettext("It is mine"), { className: "button", onclick: claim }),
      element("button", gettext("Not mine"), { className: "button", onclick: decline }),
    );
    document.body.append(box);
  }

  const DECLINED = `sedcore-not-mine@${page.base}`;
  try {
    setItem.call(localStorage, PRESENT, page.person);
    if (page.unnamed === "theirs") adopt();
    else if (page.unnamed === "ask" && !document.body.matches(".plain") && !localStorage.getItem(DECLINED) && unnamed().some(([, key]) => key.includes("draft"))) offer();
  } catch (error) {
    if (!(error instanceof DOMException)) throw error; // storage that is full or forbidden is reported by the editors
  }
})();
