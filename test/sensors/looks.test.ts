import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { decode, encode } from 'fast-png';
import { describe, expect, it } from 'vitest';
import { rectangleMesh } from '../../src/geometry/tessellate.js';
import { build, readAsset, render } from '../../src/index.js';
import { toNpy, toPng } from '../../src/sensors.js';
import { ARM, codes, errorsOf, expectClose, folder, run } from '../helpers.js';
import { mjcf, open, SERVO_ARM, YARD } from '../sim/helpers.js';
import { assetOf, at, cameraOf, paint, pixelAt, shape } from './helpers.js';

const floor = (material = paint([0.8, 0.4, 0.2])) => shape({ type: 'plane', size: [0, 0] }, { material });
const lit = async (shapes, lights, more = {}) =>
  (await cameraOf(assetOf(shapes), { channels: ['linearColor'], ambient: 0, lights, ...more }).render()).linearColor;

describe('light', () => {
  it("follows Lambert's law, and casts a shadow", async () => {
    const slab = shape({ type: 'box', size: [0.2, 0.2, 0.01] }, { pose: at([0, 0, 0.4]) });
    const lights = [{ direction: [3, 0, -2], color: [1, 2, 1] }];
    const cosine = 2 / Math.hypot(3, 2);
    const shadowed = await lit([floor(), slab], lights);
    expectClose(pixelAt(shadowed, -0.55, 0.05), [0.8 * cosine, 0.8 * cosine, 0.2 * cosine], 5);
    expect(pixelAt(shadowed, 0.65, 0.05)).toEqual([0, 0, 0]);
    expect(pixelAt(await lit([floor(), slab], lights, { shadows: false }), 0.65, 0.05)[0]).toBeCloseTo(0.8 * cosine);
  });

  it('from a spot falls within its cone', async () => {
    const colors = await lit(
      [floor()],
      [{ position: [0.05, 0.05, 1], direction: [0, 0, -1], coneAngle: Math.atan(0.55) }],
    );
    expectClose(
      [0.05, 0.55, 0.65].map((x) => pixelAt(colors, x, 0.05)[0]),
      [0.8, 0.8 / Math.hypot(1, 0.5), 0],
      5,
    );
  });

  it('passes through what is clear, and is averaged over a pixel', async () => {
    const glow = (emissive, opacity) => paint([0, 0, 0], { emissive, opacity });
    const pane = shape({ type: 'plane', size: [0.1, 2] }, { pose: at([0.5, 0, 1]), material: glow([0, 4, 0], 0.25) });
    const colors = await lit([floor(glow([1, 0, 0], 1)), pane], [], { samples: 4 });
    expectClose(pixelAt(colors, 0.55, 0), [0.875, 0.5, 0], 5);
  });
});

describe('a texture', () => {
  // Red and green above, blue and white below.
  const data = Uint8Array.from(
    [
      [255, 0, 0],
      [0, 255, 0],
      [0, 0, 255],
      [255, 255, 255],
    ].flat(),
  );
  const image = { name: 'quarters', format: 'png', bytes: encode({ width: 2, height: 2, channels: 3, data }) };
  const textured = (more = {}, laying = {}) => paint([1, 1, 1], { textures: { color: { image, ...laying } }, ...more });
  const cornersOf = async (subject) => {
    const { albedo } = await cameraOf(assetOf([subject]), { width: 2, height: 2, channels: ['albedo'] }).render();
    return [...albedo].filter((_, index) => index % 4 < 3);
  };
  const sheet = { type: 'mesh', mesh: { ...rectangleMesh(2, 2), name: 'sheet', parts: [] }, scale: [1, 1, 1] };

  it.each([
    ['a mesh', sheet, {}],
    ['a box', { type: 'box', size: [2, 2, 1] }, {}],
    [
      'an endless plane',
      { type: 'plane', size: [0, 0] },
      { projection: { type: 'planar', u: [0.5, 0, 0, 7.5], v: [0, 0.5, 0, 0.5] } },
    ],
  ])('lies upright on %s', async (_, geometry, more) => {
    expect(await cornersOf(shape(geometry, { material: textured(more) }))).toEqual([...data]);
  });

  it('is moved by its transform, and multiplied by the colour in linear light', async () => {
    const material = textured({ color: [0.5, 1, 1] }, { transform: { scale: [1, 1], rotation: 0, offset: [0.5, 0] } });
    expect((await cornersOf(shape(sheet, { material }))).slice(0, 6)).toEqual([0, 255, 0, 188, 0, 0]);
  });

  it('that cannot be decoded is reported', () => {
    const material = textured({}, { image: { ...image, format: 'webp' } });
    expect(codes(cameraOf(assetOf([shape(sheet, { material })])).diagnostics)).toEqual(['texture-invalid']);
  });
});

it('ids name shapes, links and classes', async () => {
  const arm =
    '<body name="arm"><geom name="pad" size=".1" pos="-.45 .05 0"/><body name="tool"><joint/><geom size=".1" pos=".05 .05 0"/></body></body>';
  const { asset } = await readAsset(
    mjcf(`${arm}<body name="cup"><freejoint/><geom size=".1" pos=".55 .05 0"/></body>`),
  );
  const channels = ['shapeId', 'instanceId', 'semanticId'];
  const labelsAlong = async (options) => {
    const camera = cameraOf(asset, { channels, ...options });
    const frame = await camera.render();
    return channels.map((name) =>
      [-0.45, 0.05, 0.55, 0.95].map((x) => camera.labels[name][pixelAt(frame[name], x, 0.05)[0]]),
    );
  };
  expect(await labelsAlong({})).toEqual([
    ['arm/pad', 'tool/1', 'cup/2', undefined],
    ['arm', 'tool', 'cup', undefined],
    ['arm', 'arm', 'cup', undefined],
  ]);
  expect((await labelsAlong({ semantics: { 'pad|cup': 'soft' } }))[2]).toEqual([
    'soft',
    'unlabelled',
    'soft',
    undefined,
  ]);
});

it('motion is to the left and up, of bodies and of the camera', async () => {
  const sim = await open(mjcf('<body><freejoint/><geom type="box" size=".5 .5 .1"/></body>'));
  const camera = cameraOf(sim.asset, { channels: ['motion'] });
  expect((await camera.render(sim.sceneState())).motion.every((part) => Math.abs(part) < 1e-9)).toBe(true);
  sim.rigidObject().writeRootLinkPose([-0.2, 0.1, 0, 0, 0, 0, 1]);
  expectClose(pixelAt((await camera.render(sim.sceneState())).motion, 0, 0), [2, 1], 5);
  const cameraPoses = [0, 0.3, 5, 0, 0, 0, 1];
  expectClose(pixelAt((await camera.render(sim.sceneState(), { cameraPoses })).motion, 0, 0), [0, -3], 5);
});

it('workers give the bytes of one thread, and keep no program alive', async () => {
  const sim = await open(YARD, { instances: 3 });
  sim.articulation('crawler').writeRootLinkVelocity([1, 0, 0, 0, 3, 0], { instances: [1] });
  sim.step(100);
  const cameras = [
    { position: [2, 1, 1], lookAt: [0, 0, 0.3] },
    { link: 'crawler', position: [0, 0, 1] },
  ];
  const options = { width: 40, height: 30, cameras, channels: ['color', 'depth', 'shapeId'], samples: 2 };
  const [alone, together] = await Promise.all(
    [0, 2].map((workers) => cameraOf(sim.asset, { ...options, workers }).render(sim.sceneState())),
  );
  expect(together).toEqual(alone);
  const tile = (index) => alone.depth.subarray(1200 * index, 1200 * (index + 1));
  expect(tile(4)).toEqual(tile(0));
  expect(tile(2)).not.toEqual(tile(0));
  expect(decode(toPng(alone, 'depth', { columns: 2 }))).toMatchObject({ width: 80, height: 90 });
  expect(String(toNpy(alone, 'color').subarray(10, 128))).toContain(
    "'|u1', 'fortran_order': False, 'shape': (3, 2, 30, 40, 4)",
  );

  const program = `import { readAsset } from 'simkiln'; import { TiledCamera } from 'simkiln/sensors';
    const camera = new TiledCamera((await readAsset(process.argv[1])).asset, { width: 8, height: 8, cameras: [{}], workers: 1 });
    for (const round of [1, 2]) console.log(String((await camera.render()).color.length));`;
  expect(String(execFileSync(process.execPath, ['--input-type=module', '-e', program, SERVO_ARM]))).toBe('256\n256\n');
});

describe('a picture', () => {
  const small = { size: 48, samples: 1 };
  const idsOf = async (input, options) => {
    const bytes = readFileSync(
      (await render(input, folder()('ids.npy'), { ...small, channel: 'instanceId', ...options })).output,
    );
    return new Int32Array(Uint8Array.from(bytes.subarray(128)).buffer);
  };

  it.each([[ARM], [SERVO_ARM], ['fixtures/meshes/mug.obj']])(
    'of %s holds all of it, and little else, from every side',
    async (input) => {
      const views = ['corner', 'front', 'back', 'left', 'right', 'top', 'bottom'];
      const ids = await idsOf(input, { views });
      views.forEach((_, view) => {
        const seen = [...new Array(48 * 48).keys()].filter((pixel) => ids[48 * 48 * view + pixel] >= 0);
        const spans = [seen.map((pixel) => pixel % 48), seen.map((pixel) => Math.floor(pixel / 48))].map((each) => [
          Math.min(...each),
          Math.max(...each),
        ]);
        expect(spans.flat().every((end) => end > 0 && end < 47)).toBe(true);
        expect(Math.max(...spans.map(([low, high]) => high - low))).toBeGreaterThan(36);
      });
    },
  );

  it('takes a pose by keyframe or by joint', async () => {
    const [modelled, keyed, posed] = await Promise.all(
      [{}, { keyframe: 'raised' }, { jointPositions: { shoulder: -0.5, elbow: 1 } }].map((pose) =>
        idsOf(SERVO_ARM, pose),
      ),
    );
    expect(posed).toEqual(keyed);
    expect(posed).not.toEqual(modelled);
  });

  it("is tiled by the command, with the asset's cameras, and drawn once", () => {
    const model = mjcf('<geom size=".5" rgba="0 1 0 1"/><camera name="above" pos="0 0 1"/>');
    const output = folder()('tiles.png');
    const args = ['render', model, output, '--size=30x20', '--view=top', '--camera=ab.*', '--background=1,0,1'];
    expect([run(args).stdout, run(args).stdout]).toEqual([
      expect.stringContaining('Wrote'),
      expect.stringContaining('up to date'),
    ]);
    const { width, height, data } = decode(readFileSync(output));
    expect([width, height, ...data.subarray(0, 3)]).toEqual([60, 20, 255, 0, 255]);
    const [red, green] = data.subarray(3 * (10 * 60 + 45));
    expect(green).toBeGreaterThan(2 * red);
    expect(run([...args, '--camera=below']).status).toBe(2);
  });

  it('is a thumbnail in a build', async () => {
    const manifest =
      "out: out\noutputs: ['{stem}.usda', '{stem}.png']\ndefaults: { verify: true, render: { size: 32 } }\nassets: [arm.xml]";
    const path = folder({ 'arm.xml': readFileSync(SERVO_ARM), 'simkiln.yaml': manifest });
    expect((await build(path('simkiln.yaml'))).built).toBe(2);
    expect(readFileSync(path('out/arm.png'))).toEqual(
      readFileSync((await render(SERVO_ARM, path('own.png'), { size: 32 })).output),
    );
  });

  it('says when it is empty, and refuses other formats', async () => {
    const ghost = mjcf('<geom size="1" contype="0" conaffinity="0"/>');
    expect(codes((await render(ghost, folder()('a.png'), { ...small, colliders: true })).diagnostics)).toEqual([
      'mesh-empty',
    ]);
    expect(codes(await errorsOf(render(ARM, 'arm.usda')))).toEqual(['usage']);
  });
});
