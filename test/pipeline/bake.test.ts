import { existsSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { convert, readAsset } from '../../src/index.js';
import { bakeColliders } from '../../src/pipeline/bake/bake-colliders.js';
import { FolderStore } from '../../src/pipeline/bake/store.js';
import { changeAsset } from '../../src/pipeline/change.js';
import { Job } from '../../src/pipeline/job.js';
import { asMeshGeometry } from '../../src/model/shape-mesh.js';
import { pointsOf } from '../geometry/clouds.js';
import {
  codes,
  collision,
  folder,
  inertial,
  joint,
  link,
  mesh,
  robot,
  run,
  snapshot,
  tetrahedron,
} from '../helpers.js';

function obj({ positions, indices }) {
  const faces = pointsOf(indices.map((index) => index + 1)).map((face) => `f ${face.join(' ')}`);
  return [...pointsOf(positions).map((point) => `v ${point.join(' ')}`), ...faces].join('\n');
}

const FILES = {
  'ball.obj': obj(asMeshGeometry({ type: 'sphere', radius: 0.1 }).mesh),
  'two.obj': tetrahedron() + tetrahedron().replace(/^v (\d)/gm, (_, x) => `v ${Number(x) + 3}`),
  'sheet.obj': 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3',
  'bot.urdf': robot(
    link('a', inertial(1) + collision(mesh('ball.obj')) + collision(mesh('ball.obj', 'scale="-1 1 1"'))),
    link('b', collision(mesh('two.obj'))),
    link('c', collision(mesh('sheet.obj'))),
    joint('j', 'revolute', 'a', 'b'),
    joint('k', 'revolute', 'b', 'c'),
  ),
  'pairs.xml': `<mujoco><asset><mesh file="two.obj"/></asset><worldbody>
    <body><freejoint/><geom name="two" type="mesh" mesh="two" contype="2" friction="0.7" margin="0.01"/></body>
    <body><freejoint/><geom name="ball" size="1"/></body></worldbody>
    <contact><pair geom1="two" geom2="ball"/></contact></mujoco>`,
};
const NO_STORE = { get: async () => undefined, put: async () => {}, trim: async () => {} };

function project() {
  const path = folder(FILES);
  const build = async (options = {}, output = 'out/bot.usda') => {
    let baked = 0;
    const onProgress = ({ step, total }) => step === 'bake' && (baked = total);
    const result = await convert(path('bot.urdf'), path(output), { bakeColliders: true, onProgress, ...options });
    return { ...result, baked, text: readFileSync(result.output, 'utf8') };
  };
  return { path, build };
}

async function bake(file, meshCollisionProps, { workers, edit = (asset) => asset, ...controls } = {}) {
  const input = folder(FILES)(file);
  const job = new Job(controls);
  const asset = changeAsset(edit((await readAsset(input)).asset), { meshCollisionProps }, job.diagnostics);
  return bakeColliders(job, asset, { chosen: () => true, store: NO_STORE, input, workers });
}

describe('baking', () => {
  it('keeps the visual, and gives each piece the settings and pairs of its source', async () => {
    const cfg = { meshApproximationName: 'convexDecomposition', maxConvexHulls: 4, minThickness: 0.0001 };
    const edit = (asset) => ({ ...asset, filteredPairs: [[{ shape: 'two' }, { link: null }]] });
    const { shapes, contactPairs, filteredPairs } = await bake('pairs.xml', cfg, { edit });
    expect(shapes.map(({ name, visible, collider }) => [name, visible, Boolean(collider)])).toEqual([
      ['two', true, false],
      ['two_1', false, true],
      ['two_2', false, true],
      ['ball', true, true],
    ]);
    for (const { collider } of shapes.slice(1, 3)) {
      expect(collider).toMatchObject({
        approximation: 'convexHull',
        mask: { type: 2 },
        material: { dynamicFriction: 0.7 },
      });
      expect(collider.props).toEqual({ minThickness: 0.0001 });
    }
    expect(contactPairs.map((pair) => pair.shapes.toSorted().join())).toEqual(['ball,two_1', 'ball,two_2']);
    expect(filteredPairs.map(([{ shape }]) => shape)).toEqual(['two_1', 'two_2']);
  });

  it('tells the engines of a hull that is over their usual limit', async () => {
    const { text } = await project().build({ meshCollisionProps: { hullVertexLimit: 100 } });
    expect(text.match(/(hullVertexLimit|maxHullVertices) = \d+/g).sort()).toEqual(
      ['hullVertexLimit', 'hullVertexLimit', 'maxHullVertices', 'maxHullVertices'].map((name) => `${name} = 100`),
    );
  });

  it('changes no mass, not even that of a link whose sheet becomes a solid', async () => {
    const { build } = project();
    const masses = ({ text }) => text.match(/physics:(mass|centerOfMass|diagonalInertia) = .*/g);
    const plain = masses(await build({ bakeColliders: false }));
    expect(plain).toHaveLength(9);
    expect(masses(await build())).toEqual(plain);
    expect(masses(await build({ collisionType: 'Bounding Sphere' }))).toEqual(plain);
  });

  it('warns of the thickness that it makes up for a sheet', async () => {
    const { build } = project();
    const warnings = async (options) =>
      (await build(options)).diagnostics.filter(
        ({ severity, code }) => severity === 'warning' && code === 'collider-approximated',
      );
    expect(await warnings()).toMatchObject([{ message: expect.stringContaining('10.0 mm'), line: 4 }]);
    expect(await warnings({ meshCollisionProps: { minThickness: 0.002 } })).toEqual([]);
  });

  it('bakes a bounding capsule unasked, and leaves a distance field to the engine', async () => {
    const { build } = project();
    const capsules = await build({
      bakeColliders: false,
      meshCollisionProps: { meshApproximationName: 'boundingCapsule' },
    });
    expect(capsules.text).toContain('def Capsule');
    expect(codes(capsules.diagnostics)).not.toContain('not-representable');
    const fields = await build({ meshCollisionProps: { meshApproximationName: 'sdf' } });
    expect(fields.text.match(/approximation = "sdf"/g)).toHaveLength(4);
    expect(codes(fields.diagnostics)).toContain('engine-specific');
  });

  it.each(['convexHull', 'meshSimplification', 'boundingCube'])(
    'makes the same %s on any number of workers',
    async (name) => {
      const made = async (workers) =>
        (await bake('bot.urdf', { meshApproximationName: name }, { workers })).shapes.map((shape) => ({
          ...shape,
          source: undefined,
        }));
      expect(await made(2)).toEqual(await made(0));
    },
  );

  it.each([0, 1])('stops with the reason of an abort, on %i workers', async (workers) => {
    const controller = new AbortController();
    const seen = [];
    const onProgress = ({ done }) => seen.push(done) === 2 && controller.abort('enough');
    await expect(bake('bot.urdf', {}, { workers, signal: controller.signal, onProgress })).rejects.toBe('enough');
    expect(seen).toEqual([0, 1]);
  });

  it('runs workers from the bundle', () => {
    const path = folder(FILES);
    const flags = ['--set', 'bakeColliders=true', '--set', 'collisionType=Convex Decomposition', '--json'];
    const { status, stdout } = run(['convert', 'pairs.xml', ...flags], path());
    expect(existsSync('dist/chunks/bake-worker.js')).toBe(true);
    expect([status, stdout]).toEqual([0, expect.stringContaining('collides as 2 convex hulls')]);
  });
});

describe('the cache of baked colliders', () => {
  it('outlasts a change of gain, but not of a setting or a mesh, nor force', async () => {
    const { path, build } = project();
    const gain = { jointDrive: { gains: { stiffness: 5 } } };
    expect((await build()).baked).toBe(3);
    expect(await build(gain)).toMatchObject({ cached: false, baked: 0 });
    const fromCache = snapshot(path('out'));
    expect((await build({ ...gain, force: true })).baked).toBe(3);
    expect(snapshot(path('out'))).toEqual(fromCache);
    expect((await build({ overrides: [{ match: 'a', meshCollisionProps: { hullVertexLimit: 20 } }] })).baked).toBe(1);
    path.write('two.obj', tetrahedron(2));
    expect((await build()).baked).toBe(1);
  });

  it('rebuilds an entry that is damaged, or is that of another mesh', async () => {
    const { path, build } = project();
    await build();
    const before = snapshot(path('out'));
    const [a, b, c] = readdirSync(path('out/.simkiln/colliders')).map((name) => path(`out/.simkiln/colliders/${name}`));
    writeFileSync(a, readFileSync(a).subarray(0, -1));
    writeFileSync(b, readFileSync(c));
    path.write('out/bot.usda', '');
    expect((await build()).baked).toBe(2);
    expect(snapshot(path('out'))).toEqual(before);
  });

  it('forgets the entries that were used longest ago, and nothing that is not its own', async () => {
    const path = folder({ notes: 'mine' });
    const keys = [...'abcd'].map((digit) => digit.repeat(64));
    for (const [at, key] of keys.entries()) {
      await new FolderStore(path()).put(key, new Uint8Array(5000));
      utimesSync(path(key), at + 1, at + 1);
    }
    const store = new FolderStore(path(), 6000);
    expect(await store.get(keys[0])).toHaveLength(5000);
    await store.trim();
    expect(readdirSync(path()).sort()).toEqual([keys[0], keys[3], 'notes']);
  });
});
