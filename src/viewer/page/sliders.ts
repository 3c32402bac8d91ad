import { button, el, section, thousandths } from './dom.js';
import type { Knob } from './knobs.js';
import type { Session } from './session.js';

function knobRow(session: Session, { name, joint, range, unit, leader }: Knob): HTMLElement {
  const disabled = leader !== undefined;
  const [min, max] = range.map(String);
  const slider = el('input', { type: 'range', step: 'any', min, max, disabled, ariaLabel: name });
  const field = el('input', { type: 'number', step: 'any', disabled, ariaLabel: `${name} in ${unit}` });
  const select = (): void => session.select([{ kind: 'joint', name: joint.name }]);
  for (const input of [slider, field]) {
    input.onfocus = select;
    input.oninput = () => Number.isFinite(input.valueAsNumber) && session.setTarget(name, input.valueAsNumber);
  }
  session.on('pose', () => {
    const [goal = 0, position = 0] = [session.goals.get(name), session.positions.get(name)];
    slider.valueAsNumber = goal;
    if (document.activeElement !== field) field.value = thousandths(position);
  });
  const label = button(name, disabled ? `Follows ${leader}` : name, select);
  return el('div', { className: 'knob' }, label, field, el('small', {}, unit), slider);
}

export function slidersPanel(session: Session): HTMLElement {
  const names = session.figure.keyframes.map(({ name }) => name).filter(Boolean);
  const options = ['', ...names].map((value) =>
    el('option', { value, selected: value === (session.keyframe ?? '') }, value || 'As modelled'),
  );
  const keyframes = el(
    'select',
    { ariaLabel: 'Keyframe', onchange: () => session.setKeyframe(keyframes.value) },
    ...options,
  );
  const clear = button('Clear', 'Undo the sliders', () => session.setKeyframe(session.choices.keyframe));
  const rows = session.knobs.map((knob) => knobRow(session, knob));
  return section(
    'Joints',
    el('div', { className: 'row' }, names.length > 0 && keyframes, rows.length > 0 && clear),
    el('div', { className: 'list' }, rows.length === 0 && el('p', {}, 'There are none that move.'), ...rows),
  );
}
