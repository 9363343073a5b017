import { plot, type PlotOptions } from '@observablehq/plot';

export const ACCENT = 'var(--accent)';
export const ALERT = 'var(--alert)';

const PIXELS_PER_CHARACTER = 7;

/** A plot that screen readers take as one image with a description. */
export function chart(description: string, options: PlotOptions): Element {
  const style = { fontSize: '12px', fontFamily: 'inherit', overflow: 'visible' };
  const node = plot({ style, ...options, ariaLabel: description });
  node.setAttribute('role', 'img');
  // Plot names its layers, but inside an image these names are noise.
  for (const layer of node.querySelectorAll('[aria-label]')) layer.removeAttribute('aria-label');
  // Each plot brings a style sheet of its own, which makes the browser restyle the whole page.
  node.querySelector('style')?.remove();
  return node;
}

/** Cuts text in the middle to fit a width, since features' names differ at both ends. */
export function fitText(text: string, width: number): string {
  const half = Math.floor(width / PIXELS_PER_CHARACTER / 2);
  return text.length <= 2 * half ? text : `${text.slice(0, half)}…${text.slice(1 - half)}`;
}
