type Child = Node | string | false | null | undefined;
type Tags = HTMLElementTagNameMap;

/** Children that are text stay text, whatever they hold. */
export function el<Tag extends keyof Tags>(
  tag: Tag,
  properties: Partial<Omit<Tags[Tag], 'innerHTML' | 'outerHTML'>> = {},
  ...children: Child[]
): Tags[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter((child): child is Node | string => Boolean(child)));
  return element;
}

export const button = (label: string, title: string, onclick: () => void): HTMLButtonElement =>
  el('button', { type: 'button', title, onclick }, label);

export function checkbox(label: string, checked: boolean, onChange: (isOn: boolean) => void): HTMLLabelElement {
  const input = el('input', { type: 'checkbox', checked, onchange: () => onChange(input.checked) });
  return el('label', { className: 'chip' }, input, label);
}

export const section = (title: string, ...children: Child[]): HTMLElement =>
  el('section', { ariaLabel: title }, el('h2', {}, title), ...children);

export const brief = (value: number): string =>
  Number.isFinite(value)
    ? String(Number((Math.abs(value) < 1e-12 ? 0 : value).toPrecision(4)))
    : value > 0
      ? '∞'
      : '−∞';

export const thousandths = (value: number): string => (Math.abs(value) < 5e-4 ? 0 : value).toFixed(3);

export const listed = (values: readonly number[]): string => values.map(brief).join(', ');

/** Whether a key is meant for a field, and not for the view. */
export const isTyping = ({ target }: Event): boolean =>
  target instanceof HTMLSelectElement ||
  (target instanceof HTMLInputElement && ['search', 'number'].includes(target.type));
