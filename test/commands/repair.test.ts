import { expect, test } from 'vitest';
import { convert } from '../../src/index.js';
import { ARM, folder, inertial, joint, link, robot, run, snapshot } from '../helpers.js';

test('--repair --strict passes, and lists every change, from the cache too', () => {
  const names = ['a', 'b', 'c', 'd', 'e', 'f'];
  const limit = '<limit lower="1" upper="-1" effort="0" velocity="1"/>';
  const parts = names.map(
    (name) => link(name, inertial(1, '', [1, 1, 5])) + joint(name, 'revolute', 'base', name, limit),
  );
  const path = folder({ 'bot.urdf': robot(link('base'), ...parts) });
  expect(run(['convert', 'bot.urdf', '--strict'], path()).status).toBe(1);
  for (const words of ['Wrote', 'up to date']) {
    const { status, stdout, stderr } = run(['convert', 'bot.urdf', '--repair', '--strict', '--verify'], path());
    expect([status, stdout]).toEqual([0, expect.stringContaining(words)]);
    expect(stderr.match(/^bot\.urdf:\d: info\[repaired\]/gm)).toHaveLength(3 * names.length);
  }
});

test.each(['usda', 'kiln', 'xml', 'urdf'])(
  'a healthy robot gives the same .%s with and without repair',
  async (type) => {
    const path = folder();
    const plain = await convert(ARM, path(`plain/arm.${type}`));
    const repaired = await convert(ARM, path(`repaired/arm.${type}`), { repair: true });
    expect(snapshot(path('repaired'))).toEqual(snapshot(path('plain')));
    expect(repaired.diagnostics).toEqual(plain.diagnostics);
  },
);
