// Puts Dash's HTML components on the page without Dash, whose every update costs time. Text stays text.
(() => {
  const { sedcore } = window;

  function nodesOf(content) {
    if (Array.isArray(content)) return content.flatMap(nodesOf);
    if (!content?.type) return content ? [content] : [];
    const { children, ...properties } = content.props;
    const element = document.createElement(content.type);
    for (const [name, value] of Object.entries(properties)) element.setAttribute(name === "className" ? "class" : name, value);
    element.append(...nodesOf(children));
    return [element];
  }

  sedcore.nodesOf = nodesOf;
})();
