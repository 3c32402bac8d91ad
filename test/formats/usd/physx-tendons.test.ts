// Which tendons PhysX gets, and what is said of them. test/conformance simulates them.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { convert } from '../../../src/index.js';
import { folder } from '../../helpers.js';

const body = (name, joint, ...children) =>
  `<body name="${name}" pos="0.3 0 0">${joint}<geom size="0.1"/><site name="${name}"/>${children.join('')}</body>`;
const hinge = (name, axis = '0 1 0') => `<joint name="${name}" axis="${axis}"/>`;
const HAND = body('hand', '', body('thumb', hinge('t')), body('index', hinge('i')));
const ARM = body('upper', hinge('a'), body('lower', hinge('b', '1 0 0'), body('wrist', hinge('c', '0 0 1'), HAND)));
const WORLD = `<site name="sky" pos="0 0 1"/><geom name="post" size="0.01" pos="0 1 0"/>
  ${body('base', '', ARM)}${body('door', hinge('d'))}${body('ball', '<freejoint/>')}`;

const fixed = (joints, attributes = '') =>
  `<fixed name="x" ${attributes}>${[...joints].map((name) => `<joint joint="${name}" coef="1"/>`).join('')}</fixed>`;
const spatial = (...steps) =>
  `<spatial name="x">${steps.map((step) => (step.startsWith('<') ? step : `<site site="${step}"/>`)).join('')}</spatial>`;

async function run(tendon, options = {}, cfg: object = { damping: 2 }) {
  const path = folder({ 'm.xml': `<mujoco><worldbody>${WORLD}</worldbody><tendon>${tendon}</tendon></mujoco>` });
  const group = tendon.startsWith('<fixed') ? 'fixedTendonsProps' : 'spatialTendonsProps';
  const { output, diagnostics } = await convert(path('m.xml'), path('out'), { [group]: cfg, ...options });
  const said = diagnostics.filter(({ message }) => message.startsWith('tendon "x"'));
  return { layer: readFileSync(output, 'utf8'), said: said.map(({ severity, message }) => `${severity}: ${message}`) };
}

describe('a PhysX tendon', () => {
  it('is written only for a tendon with a cfg, and only the other is said not to act', async () => {
    const [plain, both] = [await run(fixed('ab'), {}, {}), await run(fixed('ab'))];
    expect(plain.layer).not.toContain('PhysxTendon');
    expect(plain.said).toEqual([expect.stringMatching(/^info: .* not in PhysX$/)]);
    expect(both.layer).toContain('physxTendon:x:damping = 2');
    expect(both.said).toEqual([]);
  });

  it('takes a common root once the fixed joint in the way is merged', async () => {
    const { layer } = await run(fixed('ti'), { mergeFixedJoints: true });
    expect(layer).toMatch(/"c" \(\s+prepend apiSchemas = .*PhysxTendonAxisRootAPI:x/);
    expect(layer).toContain('physxTendon:x:gearing = [0]');
  });

  it.each([
    [fixed('ti'), 'runs through link "hand"'],
    [fixed('ad'), 'spans several articulations'],
    [spatial('sky', 'upper'), 'site on the world'],
    [spatial('ball', 'upper'), '"ball", which is in no articulation'],
    [spatial('base', '<geom geom="post"/>', 'lower'), 'wraps'],
    [spatial('base', 'upper', '<pulley divisor="2"/>', 'upper', 'lower'), 'pulley'],
  ])('cannot be %s', async (tendon, reason) => {
    const { layer, said } = await run(tendon);
    expect(layer).not.toContain('PhysxTendon');
    expect(layer).toContain('mjc:damping = 2');
    expect(said).toEqual([expect.stringMatching(`^warning: .*${reason}.* no use for its damping$`)]);
  });

  it.each([
    [fixed('a', 'range="0 1"'), 'limitStiffness'],
    [fixed('a', 'stiffness="1" springlength="0 1"'), 'middle of its springlength'],
    [fixed('a', 'frictionloss="1"'), 'frictionloss'],
    [fixed('ac'), 'only in the modelled pose'],
    [fixed('bc'), 'pushes on link "upper"'],
    [spatial('base', 'upper', 'lower'), 'sites between'],
  ])('differs from %s', async (tendon, difference) => {
    const { layer, said } = await run(tendon);
    expect(layer).toContain('physxTendon:x:damping = 2');
    expect(said).toEqual([expect.stringMatching(`^warning: .*${difference}`)]);
  });
});
