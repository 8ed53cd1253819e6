// Making elements. Text only ever becomes a text node or an attribute, never markup.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | boolean | undefined>} attributes A name that begins with `--` is a CSS property.
 * @param {...Child} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value === false || value === undefined) continue;
    if (name.startsWith("--")) element.style.setProperty(name, String(value));
    else element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

/**
 * @param {Child | Child[]} label
 * @param {(event: MouseEvent) => unknown} onClick
 * @param {Record<string, string | boolean | undefined>} [attributes]
 */
export function button(label, onClick, attributes = {}) {
  const key = typeof label === "string" ? label : undefined;
  const element = h("button", { type: "button", "data-key": key, ...attributes }, ...[label].flat());
  element.addEventListener("click", onClick);
  return element;
}

/** The names whose value is true. @param {Record<string, unknown>} names */
export const classes = (names) =>
  Object.keys(names)
    .filter((name) => names[name])
    .join(" ");

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** Replaces the children. The focus stays with the one that has the same `data-key`. @param {HTMLElement} parent @param {...Child} children */
export function fill(parent, ...children) {
  const key = parent.contains(document.activeElement) && document.activeElement?.getAttribute("data-key");
  parent.replaceChildren(...present(children));
  if (key) byKey(parent, key)?.focus({ preventScroll: true });
}

/** @param {HTMLElement} parent @param {string} key @returns {HTMLElement | null} */
export const byKey = (parent, key) => parent.querySelector(`[data-key="${CSS.escape(key)}"]`);

/** Whether a key press is not meant as a shortcut. @param {KeyboardEvent} event */
export const isTyping = ({ target }) => target instanceof Element && target.closest("input, select, dialog") !== null;

/** @param {Child[]} children */
function present(children) {
  return /** @type {(Node | string)[]} */ (children.filter(Boolean));
}
