import { describe, expect, it } from 'vitest';
import { numbers, text } from '../../../src/formats/mjcf/values.js';
import { codes } from '../../helpers.js';
import { limb, load, names, world } from './document-helpers.js';

describe('unknown names', () => {
  it('refuses a near miss, with a suggestion', async () => {
    const { errors } = await load([world('<geom frcition="1"/>'), world('<goem/>')]);
    expect(errors).toMatchObject([
      { line: 2, hint: expect.stringContaining('"friction"') },
      { line: 3, hint: expect.stringContaining('"geom"') },
    ]);
  });

  it('warns of the rest, and does not act on it', async () => {
    const { errors, warnings, world: root } = await load(world('<body class="gone"/><hologram><geom/></hologram>'));
    expect(errors).toEqual([]);
    expect(codes(warnings)).toEqual(['ignored-element', 'ignored-element']);
    expect(root.children.map(({ tag }) => tag)).toEqual(['body']);
  });
});

describe('older versions', () => {
  it("reads removed attributes in today's terms", async () => {
    const { option, flags, assets, all, errors, warnings } = await load([
      '<compiler coordinate="local" exactmeshinertia="true" convexhull="true"/>',
      '<option collision="predefined" mpr_iterations="7"><flag passive="disable"/></option>',
      '<asset><mesh file="a.stl"/></asset>',
      world('<geom contype="3"/><camera orthographic="true"/>'),
    ]);
    expect([...errors, ...warnings]).toEqual([]);
    expect(text(option, 'ccd_iterations')).toBe('7');
    expect([text(flags, 'spring'), text(flags, 'damper')]).toEqual(['disable', 'disable']);
    expect(text(assets[0], 'inertia')).toBe('exact');
    expect([text(all('geom')[0], 'contype'), text(all('geom')[0], 'conaffinity')]).toEqual(['0', '0']);
    expect(text(all('camera')[0], 'projection')).toBe('orthographic');
  });
});

describe('what is left out', () => {
  it('names each section once', async () => {
    const { infos, warnings } = await load([
      '<visual/><visual/><size/><statistic/>',
      '<custom><numeric name="gain"/></custom><asset><skin name="coat"/></asset>',
    ]);
    expect(infos).toHaveLength(3);
    expect(warnings.map(({ message }) => /"(\w+)"/.exec(message)[1])).toEqual(['gain', 'coat']);
  });

  it('drops what refers to a flex that is a line or to its bodies, and keys with their positions', async () => {
    const { equalities, sensors, keys, errors, warnings } = await load([
      world('<flexcomp name="cloth" dim="1"/>', limb('cloth_peg')),
      '<equality><connect body1="cloth_0"/><flex flex="cloth"/><weld name="kept" body1="cloth_peg"/></equality>',
      '<sensor><framepos objtype="body" objname="cloth_7"/></sensor>',
      '<keyframe><key name="posed" qpos="1 2 3 4"/><key name="timed" time="1"/></keyframe>',
    ]);
    expect(errors).toEqual([]);
    expect([names(equalities), sensors, names(keys)]).toEqual([['kept'], [], ['timed']]);
    expect(codes(warnings)).toEqual(Array(5).fill('unsupported-feature'));
  });

  it('drops what needs a plugin, and its numbers in keys', async () => {
    const { all, actuators, sensors, keys, warnings } = await load([
      '<asset><mesh name="bolt"><plugin plugin="mujoco.sdf.bolt"/></mesh></asset>',
      world(limb('a'), '<geom name="bolt" type="sdf" mesh="bolt"/>'),
      '<actuator><plugin name="pid" plugin="mujoco.pid" joint="a"/><motor name="m" joint="a"/></actuator>',
      '<sensor><actuatorfrc actuator="pid"/></sensor><keyframe><key ctrl="1 2"/></keyframe>',
    ]);
    expect([names(all('geom')), names(actuators), sensors]).toEqual([['a'], ['m'], []]);
    expect([keys[0].actuators, numbers(keys[0], 'ctrl')]).toEqual([['m'], [2]]);
    expect(codes(warnings)).toEqual(Array(4).fill('unsupported-feature'));
  });
});
