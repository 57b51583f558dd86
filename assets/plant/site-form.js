// Shows the form that the server describes for a site. Only what differs is changed, so the focus, an open fold and a
// click that is under way all outlast a reply.
(() => {
  const { sedcore } = window;
  const { svg } = sedcore.drawing;
  const ids = sedcore.ids.plant;
  const PICTURE_HEIGHT = 200;
  // The box that is being typed in, whose text is never replaced.
  let typedIn = null;
  let drawing = null;

  function takeAttributes(old, fresh) {
    for (const { name } of [...old.attributes]) if (!fresh.hasAttribute(name) && name !== "open") old.removeAttribute(name);
    for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }

  function takeChildren(old, nodes) {
    const present = [...old.childNodes];
    nodes.forEach((fresh, index) => {
      const node = present[index];
      if (!node) old.append(fresh);
      else if (node.nodeName !== fresh.nodeName) node.replaceWith(fresh);
      else if (node.nodeType === Node.TEXT_NODE) node.data === fresh.data || (node.data = fresh.data);
      else (takeAttributes(node, fresh), takeChildren(node, [...fresh.childNodes]));
    });
    present.slice(nodes.length).forEach((node) => node.remove());
  }

  function fill(id, content) {
    const place = document.getElementById(id);
    const fresh = document.createElement("div");
    fresh.append(...sedcore.nodesOf(content));
    takeChildren(place, [...fresh.childNodes]);
    for (const control of place.querySelectorAll("[data-value]")) {
      if (control.type === "radio") control.checked = control.value === control.dataset.value;
      else if (control !== typedIn && control.value !== control.dataset.value) control.value = control.dataset.value;
    }
  }

  function drawTank() {
    const box = document.getElementById(ids.SITE_PICTURE);
    if (!drawing || !box.clientWidth) return box.replaceChildren();
    const picture = sedcore.pictures.vessel(structuredClone(drawing), box.clientWidth, PICTURE_HEIGHT);
    box.replaceChildren(svg("svg", { role: "img", "aria-label": picture.label }, ...picture.draw()));
  }

  sedcore.wordsForStyles("no-tank", sedcore.gettext("The tank is drawn here, once it has a diameter and a wall."));
  const resizes = new ResizeObserver(() => requestAnimationFrame(drawTank));
  document.addEventListener("input", ({ target }) => (typedIn = target.matches("[type=text], textarea") ? target : null));
  document.addEventListener("focusout", () => (typedIn = null));

  sedcore.siteForm = {
    fill,
    show(parts, tank) {
      for (const [id, content] of Object.entries(parts)) fill(id, content);
      drawing = tank;
      resizes.observe(document.getElementById(ids.SITE_PICTURE));
      drawTank();
    },
    // Unfolds what holds an element, and puts the focus in it.
    reveal(element) {
      if (!element) return;
      for (let fold = element.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
      const control = element.matches("input") ? element : element.querySelector("input, select, textarea, button");
      control?.focus({ preventScroll: true });
      element.scrollIntoView({ block: "center" });
    },
  };
})();
