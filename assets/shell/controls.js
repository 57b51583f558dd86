// Draws the components of layouts/shell/controls.py.
(() => {
  const { createElement: h, useEffect, useLayoutEffect, useRef, useState } = window.React;
  const attributes = (props) =>
    Object.fromEntries(Object.entries(props).filter(([name]) => /^(id|className|data-.*|aria-.*)$/.test(name)));

  function Switch(props) {
    const choice = ({ value, label }) => {
      const onChange = () => props.setProps({ value });
      return h("label", { key: value }, h("input", { type: "radio", name: props.id, checked: value === props.value, onChange }), label);
    };
    return h("div", { ...attributes(props), role: "radiogroup" }, props.options.map(choice));
  }

  function Select(props) {
    const { options = [], value, placeholder = "" } = props;
    const ref = useRef(null);
    const chosen = options.some((option) => option.value === value);
    // Set here and not by React, which would put the old value back before other scripts hear of a change.
    useLayoutEffect(() => void (ref.current.value = chosen ? value : ""));
    const onChange = ({ target }) => props.setProps({ value: options.find((each) => String(each.value) === target.value).value });
    return h(
      "select",
      { ...attributes(props), ref, onChange },
      !chosen && h("option", { value: "", disabled: true, hidden: true }, placeholder),
      options.map((option) => h("option", { key: option.value, value: option.value }, option.label)),
    );
  }

  function Checklist(props) {
    const { options = [], value: ticked = [] } = props;
    const choice = ({ value, label, badge, abnormal, disabled }) => {
      const checked = ticked.includes(value);
      const onChange = () => props.setProps({ value: checked ? ticked.filter((each) => each !== value) : [...ticked, value] });
      const note = badge && h("span", { className: abnormal ? "badge abnormal" : "badge" }, badge);
      return h("label", { key: value }, h("input", { type: "checkbox", checked, disabled, onChange }), h("span", null, label, " ", note));
    };
    return h("div", { ...attributes(props), role: "group" }, options.map(choice));
  }

  function TextBox(props) {
    const { value, placeholder, maxLength } = props;
    const ref = useRef(null);
    const typing = useRef(false);
    // A value from the server never takes the place of what is being typed.
    useLayoutEffect(() => void (typing.current || (ref.current.value = value ?? "")), [value]);
    function commit() {
      if (!typing.current) return;
      typing.current = false;
      props.setProps({ value: ref.current.value });
    }
    useEffect(() => {
      document.addEventListener("commit-typing", commit);
      return () => document.removeEventListener("commit-typing", commit);
    });
    const events = { onInput: () => (typing.current = true), onBlur: commit, onKeyDown: ({ key }) => key === "Enter" && commit() };
    const settings = { type: "text", autoComplete: "off", className: "dash-input-element", placeholder, maxLength };
    return h("div", { className: "dash-input-container dash-input" }, h("input", { ...attributes(props), ...settings, ...events, ref }));
  }

  // Keeps the table's room until its scripts are here. The first draws nothing while it fetches the second.
  function Grid(props) {
    const [library, setLibrary] = useState(window.dash_ag_grid);
    useEffect(() => void window.sedcore.load("grid").then(() => setLibrary(window.dash_ag_grid)), []);
    return h("div", { style: { minHeight: props.style?.height } }, library && h(library.AgGrid, props));
  }
  Grid.dashRenderType = true; // as AG Grid's own component asks

  window.sedcore.commitTyping = () => document.dispatchEvent(new Event("commit-typing"));
  window.sedcoreControls = { Switch, Select, Checklist, TextBox, Grid };
  for (const control of [Switch, Select, Checklist, TextBox]) control.dashPersistence = { persisted_props: ["value"] };
})();
