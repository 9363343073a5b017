export type Child = Node | string | false | undefined;

/** Builds an element. Strings become text nodes, never markup, so users' text stays text. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string>> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter((child) => child !== false && child !== undefined));
  return node;
}

export function button(label: string, onClick: () => void, className = ''): HTMLButtonElement {
  const node = element('button', { type: 'button', class: className }, label);
  node.addEventListener('click', onClick);
  return node;
}

export function dropDown(choices: readonly string[]): HTMLSelectElement {
  return element('select', {}, ...choices.map((choice) => element('option', {}, choice)));
}

export function section(id: string, title: string, ...children: Child[]): HTMLElement {
  return element('section', { 'aria-labelledby': id }, element('h2', { id }, title), ...children);
}

export function note(text: string): HTMLElement {
  return element('p', { class: 'note' }, text);
}

/** A box that draws its content at its own width, and again when that changes. */
export function responsive(draw: (width: number) => Element[]): HTMLElement {
  const box = element('div', { class: 'plot' });
  let drawnWidth = 0;
  new ResizeObserver(() => {
    const width = box.clientWidth;
    if (width === 0 || width === drawnWidth) return;
    drawnWidth = width;
    // Drawing changes the height, which an observer must not do while it runs.
    requestAnimationFrame(() => box.replaceChildren(...draw(width)));
  }).observe(box);
  return box;
}

/** A box that is filled once pending input is handled, unless it has left the page by then. */
export function deferred(draw: () => Element): HTMLElement {
  const box = element('div', { class: 'deferred' });
  setTimeout(() => box.isConnected && box.append(draw()));
  return box;
}
