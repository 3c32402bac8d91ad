import { expect, it } from 'vitest';
import { linkageErrors, readLinkage } from './linkage.js';

const site = (name) => `<site site="${name}"/>`;

it('reads a fixed tendon with its defaults, and leaves its range in the file’s numbers', async () => {
  const { tendons } = await readLinkage(`<default><tendon damping="2" solimplimit="0.8"/></default><tendon>
    <fixed range="-1 3" springlength="0.5" stiffness="1 2" actuatorfrcrange="-1 1" actuatorfrclimited="false">
      <joint joint="hinge" coef="2"/><joint joint="slide" coef="-1"/></fixed></tendon>`);
  expect(tendons).toMatchObject([{ name: 'tendon_0', type: 'fixed' }]);
  expect(tendons[0].path).toEqual([
    { type: 'joint', joint: 'hinge', coefficient: 2 },
    { type: 'joint', joint: 'slide', coefficient: -1 },
  ]);
  expect(tendons[0].mujoco).toEqual({
    range: [-1, 3],
    limited: true,
    actuatorfrcrange: [-1, 1],
    actuatorfrclimited: false,
    springlength: [0.5, 0.5],
    stiffness: [1, 2, 0],
    damping: 2,
    solimplimit: [0.8, 0.95, 0.001, 0.5, 2],
  });
});

it('reads a spatial tendon’s wraps and pulleys', async () => {
  const path = `${site('hook')}<geom geom="drum" sidesite="side"/>${site('tip')}<pulley divisor="2"/>${site('side')}${site('tip')}`;
  const [tendon] = (await readLinkage(`<tendon><spatial>${path}</spatial></tendon>`)).tendons;
  expect(tendon.mujoco).toBeUndefined();
  expect(tendon.path.slice(1, 4)).toEqual([
    { type: 'wrap', shape: 'drum', sideSite: 'side' },
    { type: 'site', site: 'tip' },
    { type: 'pulley', divisor: 2 },
  ]);
});

it.each([
  ['', 'no path'],
  [site('tip'), 'only the site'],
  [site('tip') + site('tip'), 'repeats the site'],
  [site('tip') + site('hok'), 'does not exist'],
  [`${site('tip')}<geom geom="drum"/>`, 'no site on one side'],
  [`${site('tip')}<geom geom="palm"/>${site('hook')}`, 'around the box'],
  [`${site('tip')}${site('hook')}<pulley divisor="2"/>`, 'no branch after it'],
])('refuses the path "%s"', async (path, fault) => {
  const errors = await linkageErrors(`<tendon><spatial>${path}</spatial></tendon>`);
  expect(errors).toMatchObject([{ message: expect.stringContaining(fault) }]);
});
