import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { createSimulation } from '../../src/sim.js';
import { folder } from '../helpers.js';

export const SERVO_ARM = resolve('fixtures/simulate/arm.xml');
export const YARD = resolve('fixtures/simulate/yard.xml');
export const GRAVITY = 9.81;

export async function open(input, options = {}) {
  const sim = await createSimulation(input, options);
  onTestFinished(() => sim.dispose());
  return sim;
}

export const mjcf = (bodies, rest = '') =>
  folder({ 'model.xml': `<mujoco><compiler angle="radian"/><worldbody>${bodies}</worldbody>${rest}</mujoco>` })(
    'model.xml',
  );

/** A copy of a fixture with some of its text replaced. */
export function planted(path, ...changes) {
  let text = readFileSync(path, 'utf8');
  for (const [sound, faulty] of changes) {
    expect(text).toContain(sound);
    text = text.replace(sound, faulty);
  }
  return folder({ 'planted.xml': text })('planted.xml');
}
