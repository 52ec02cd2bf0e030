// All that the page shows is made here, from elements and text nodes. Nothing is ever parsed as HTML.

export type Child = Node | string;

export function element<K extends keyof HTMLElementTagNameMap>(
  name: K,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const made = document.createElement(name);
  if (className) {
    made.className = className;
  }
  made.append(...children);
  return made;
}

export function note(text: string): HTMLElement {
  return element("p", "note", text);
}

/** One of a group of choices. As a radio button it gets the arrow keys, and one stop of Tab, from the browser. */
export function choice(group: string, checked: boolean, choose: () => void, ...label: Child[]): HTMLElement {
  const input = element("input", "");
  input.type = "radio";
  input.name = group;
  input.checked = checked;
  input.addEventListener("change", choose);
  return element("label", "choice", input, ...label);
}

export function byId<T extends HTMLElement>(id: string, kind: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) {
    throw new Error(`the page has no ${kind.name} with the id ${id}`);
  }
  return found;
}
