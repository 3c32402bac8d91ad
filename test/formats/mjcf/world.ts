// Loaded up front, so that compiling it does not count towards the first test's time limit.
import '../../../src/formats/mjcf/read.js';
import { readAsset } from '../../../src/index.js';
import { errorsOf, folder } from '../../helpers.js';

export const BALL = '<geom size="0.1"/>';
export const WEDGE = '<asset><mesh name="wedge" vertex="0 0 0 1 0 0 0 2 0 0 0 3"/></asset>';

/** Reads a model whose world holds `world`, from line 2, after the sections in `head`. */
export async function readWorld(world, head = '', options = {}) {
  const text = `<mujoco>${head}<worldbody>\n${world}\n</worldbody></mujoco>`;
  const { asset, diagnostics } = await readAsset(folder({ 'model.xml': text })('model.xml'), options);
  return { ...asset, diagnostics };
}

export const worldErrors = (world, head) => errorsOf(readWorld(world, head));
export const named = (items, name) => items.find((item) => item.name === name);
