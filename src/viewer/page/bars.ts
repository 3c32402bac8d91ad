// The controls that lie over the view.
import { button, checkbox, el } from './dom.js';
import { LAYERS, type Layer } from './puppet.js';
import type { Session } from './session.js';

export function layerBar(session: Session): HTMLElement {
  const { choices, figure, exhibit } = session;
  const absent: Partial<Record<Layer, boolean>> = {
    Tetrahedra: figure.softBodies.length === 0,
    Particles: figure.clouds.length === 0,
  };
  const chips = LAYERS.filter((layer) => !absent[layer]).map((layer) =>
    checkbox(layer, choices.layers.has(layer), (isOn) => {
      choices.layers[isOn ? 'add' : 'delete'](layer);
      session.showLayers();
    }),
  );
  const others = exhibit.figures.slice(1).map(({ file }) => {
    const chip = checkbox(file, choices.showsOther, (isOn) => {
      choices.showsOther = isOn;
      session.showLayers();
    });
    chip.classList.add('ghost');
    return chip;
  });
  return el('nav', { className: 'top', ariaLabel: 'Layers' }, ...chips, ...others);
}

export function playBar(session: Session, rate: HTMLElement): HTMLElement {
  const { choices, viewport, figure } = session;
  const play = button('', 'Space', () => session.toggle());
  const step = button('Step', 'Full stop', () => session.step());
  const reset = button('Reset', 'R', () => session.reset());
  const clock = el('output', { ariaLabel: 'Time' });
  const contacts = checkbox('Contacts', choices.showsContacts, (isOn) => {
    choices.showsContacts = isOn;
    session.showLayers();
  });
  const power = checkbox('Motors', choices.isPowered, (isOn) => session.setPower(isOn));
  power.title = 'Hold the joints at their sliders. Joints without gains get stiff stand-ins.';
  play.className = 'primary';
  session.on('playback', () => {
    const { state, exhibit } = session;
    play.textContent = { posing: 'Play', paused: 'Play', playing: 'Pause', loading: 'Loading' }[state];
    play.disabled = step.disabled = !exhibit.physics || state === 'loading';
    reset.disabled = state === 'posing' || state === 'loading';
  });
  session.on('pose', () => {
    const { physics, contactCount } = session;
    const counted = physics && choices.showsContacts ? `, ${contactCount} contact${contactCount === 1 ? '' : 's'}` : '';
    clock.textContent = `${(physics?.time ?? 0).toFixed(3)} s${counted}`;
  });
  return el(
    'nav',
    { className: 'bottom', ariaLabel: 'Simulation' },
    ...[play, step, reset, power, contacts, clock, rate],
    button('Fit', 'F', () => session.focus()),
    button('Screenshot', 'Save the view as PNG', () => viewport.saveScreenshot(figure.name)),
  );
}
