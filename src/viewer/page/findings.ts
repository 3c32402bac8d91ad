import type { Remark } from '../exhibit.js';
import { el, section } from './dom.js';
import type { Session } from './session.js';

const MOST_LISTED = 300;

export function remarkItem({ severity, code, message, file, line, hint }: Remark, onclick?: () => void): HTMLElement {
  const place = file === null ? '' : `${file}${line === null ? '' : `:${line}`}`;
  return el(
    onclick ? 'button' : 'div',
    { className: `remark ${severity}`, onclick },
    el('b', {}, code),
    el('span', {}, message),
    el('small', {}, [place, hint].filter(Boolean).join(' — ')),
  );
}

/** Warnings and errors are listed, and the rest folded away. */
export function remarksPanel(title: string, remarks: readonly Remark[], none: string, session: Session): HTMLElement {
  const items = (some: readonly Remark[]): (HTMLElement | false)[] => [
    ...some.slice(0, MOST_LISTED).map((remark) => {
      const parts = [remark.part, remark.otherPart].flatMap((part) => part ?? []);
      return remarkItem(remark, () => session.select(parts));
    }),
    some.length > MOST_LISTED && el('p', {}, `and ${some.length - MOST_LISTED} more`),
  ];
  const [notes, serious] = [true, false].map((isNote) =>
    remarks.filter(({ severity }) => (severity === 'info') === isNote),
  );
  const folded = notes.length > 0 && el('details', {}, el('summary', {}, `Notes (${notes.length})`), ...items(notes));
  const panel = section(
    title,
    el('div', { className: 'list' }, serious.length === 0 && el('p', {}, none), ...items(serious), folded),
  );
  panel.firstElementChild?.append(el('small', {}, serious.length > 0 && String(serious.length)));
  return panel;
}
