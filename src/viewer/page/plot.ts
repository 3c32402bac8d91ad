// The position of the selected joint over the last seconds of the simulation, against its target.
import { brief, el } from './dom.js';
import { jointOf } from './inspector.js';
import type { Session } from './session.js';

const [WIDTH, HEIGHT, MARGIN] = [560, 200, 24];
const SECONDS = 5;
const LEAST_SPAN = 0.02;

type Sample = Record<'time' | 'position' | 'target', number>;

function draw(context: CanvasRenderingContext2D, samples: readonly Sample[], unit: string): void {
  const values = samples.flatMap(({ position, target }) => [position, target]);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const span = Math.max(most - least, LEAST_SPAN);
  const [low, start] = [(least + most - span) / 2, samples[0].time];
  context.clearRect(0, 0, WIDTH, HEIGHT);
  context.lineWidth = 3;
  for (const [key, color] of Object.entries({ target: '#77809a', position: '#6cb2ff' })) {
    context.strokeStyle = color;
    context.beginPath();
    for (const sample of samples) {
      const height = ((sample[key as keyof Sample] - low) / span) * (HEIGHT - 2 * MARGIN);
      context.lineTo(((sample.time - start) / SECONDS) * WIDTH, HEIGHT - MARGIN - height);
    }
    context.stroke();
  }
  Object.assign(context, { fillStyle: '#9aa3b8', font: '20px system-ui, sans-serif' });
  context.fillText(`${brief(low + span)} ${unit}`, 6, 18);
  context.fillText(`${brief(low)} ${unit}`, 6, HEIGHT - 4);
}

export function plotPanel(session: Session): HTMLElement {
  const canvas = el('canvas', { width: WIDTH, height: HEIGHT, role: 'img' });
  let samples: Sample[] = [];
  const update = (): void => {
    const { physics, figure, knobs, positions, goals } = session;
    const part = session.choices.selected.at(0);
    const joint = part && jointOf(figure, part);
    const knob = knobs.find((each) => each.joint === joint);
    const label = physics && knob ? `Plot of ${knob.name}` : null;
    if (label !== canvas.ariaLabel) samples = [];
    [canvas.ariaLabel, canvas.hidden] = [label, label === null];
    if (!physics || !knob) return;
    const { time } = physics;
    samples = samples.filter((sample) => sample.time > time - SECONDS && sample.time < time);
    samples.push({ time, position: positions.get(knob.name) ?? 0, target: goals.get(knob.name) ?? 0 });
    draw(canvas.getContext('2d') as CanvasRenderingContext2D, samples, knob.unit);
  };
  for (const change of ['selection', 'pose'] as const) session.on(change, update);
  return canvas;
}
