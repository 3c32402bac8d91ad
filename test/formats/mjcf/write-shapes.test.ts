import { decode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { boxMesh, gridMesh } from '../../../src/geometry/tessellate.js';
import { encodePng } from '../../../src/support/png.js';
import { expectClose } from '../../helpers.js';
import { at, body, joint, meshOf, shape, written } from './write-helpers.js';

const CORNERS = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1];
const FACES = [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3];
const triangle = (more) => meshOf(CORNERS.slice(0, 9), [0, 1, 2], more);
const scenery = (geometry, more) => written({ shapes: [shape('s', null, geometry, more)] });
const SEEN = { collider: undefined };
/** Where a ball of radius 0.1 comes to rest on a shape. */
async function restingHeight(geometry, more, [x, y, z]) {
  const { data, run } = await written({
    bodies: [body('ball', { pose: at(x, y, z) })],
    shapes: [shape('ground', null, geometry, more), shape('ball', 'ball')],
  });
  run(1);
  return data.qpos[2] - 0.1;
}

describe('meshes', () => {
  test('one triangle can be seen', async () => {
    const { model, warnings } = await scenery(triangle(), SEEN);
    expect([model.mesh_facenum[0], warnings]).toEqual([1, []]);
  });

  test('a flat collider gets a thickness, and a warning', async () => {
    expect((await scenery(triangle())).warnings).toEqual([expect.stringContaining('flat')]);
    expect(await restingHeight(triangle(), {}, [0.3, 0.3, 0.2])).toBeCloseTo(0, 2);
  });

  test.each([1e-5, 1e5])('a mesh at scale %d compiles', async (factor) => {
    const { model } = await scenery(meshOf(CORNERS, FACES, {}, [factor, factor, factor]));
    expect(model.mesh_facenum[0]).toBe(4);
  });

  test('a mirrored mesh is mirrored', async () => {
    const { data } = await scenery(meshOf(CORNERS, FACES, {}, [-2, 1, 1]));
    expectClose(data.geom_xpos, [-0.5, 0.25, 0.25], 6);
  });

  test('a mesh beyond the limit of STL is an OBJ file', async () => {
    const { positions, indices } = gridMesh(318, 318, [1, 1], () => 0);
    const { files, model } = await scenery(meshOf(positions, indices), SEEN);
    expect([files[1].path, model.mesh_facenum[0]]).toEqual([
      expect.stringMatching(/^meshes\/part_\w{10}\.obj$/),
      200978,
    ]);
  }, 60_000);

  test('a mesh without area is left out by name', async () => {
    const { model, warnings } = await scenery(meshOf([0, 0, 0, 1, 0, 0, 2, 0, 0], [0, 1, 2]), SEEN);
    expect([Number(model.ngeom), warnings]).toEqual([0, [expect.stringContaining('"s"')]]);
  });

  test('each material is a geom, and the whole mesh collides', async () => {
    const parts = [{ firstTriangle: 1, triangleCount: 2, material: { name: 'red', color: [1, 0, 0], opacity: 1 } }];
    const { model } = await scenery(meshOf(CORNERS, FACES, { parts }));
    expect([...model.geom_contype]).toEqual([1, 0, 0]);
    expect([...model.geom_group]).toEqual([3, 0, 0]);
    expect([...model.geom_matid]).toEqual([-1, -1, 0]);
    expect([...model.mesh_facenum]).toEqual([4, 2, 2]);
  });

  test('a hollow collider that keeps its triangles stays hollow', async () => {
    const outline = [
      [-1, 0],
      [1, 0],
      [1, 1],
      [0.5, 1],
      [0.5, 0.25],
      [-0.5, 0.25],
      [-0.5, 1],
      [-1, 1],
    ];
    const cap = [0, 1, 4, 1, 2, 3, 1, 3, 4, 0, 4, 5, 0, 5, 6, 0, 6, 7];
    const walls = outline.flatMap((_, index) => [
      index,
      index + 8,
      (index + 1) % 8,
      (index + 1) % 8,
      index + 8,
      ((index + 1) % 8) + 8,
    ]);
    const positions = [-1, 1].flatMap((y) => outline.flatMap(([x, z]) => [x, y, z]));
    const channel = meshOf(positions, [...cap, ...cap.toReversed().map((index) => index + 8), ...walls]);
    expect(await restingHeight(channel, { collider: { approximation: 'none' } }, [0, 0, 1.2])).toBeCloseTo(0.25, 1);
    expect(await restingHeight(channel, {}, [0, 0, 1.2])).toBeCloseTo(1, 2);
  });

  test.each([
    ['boundingCube', [0.5, 0.5, 1]],
    ['boundingSphere', [0, 0, Math.sqrt(1.5)]],
  ])('%s is a primitive around the mesh', async (approximation, size) => {
    const { positions, indices } = boxMesh([1, 1, 1]);
    const box = meshOf(
      positions.map((value) => value + 0.5),
      indices,
      {},
      [2, 1, 1],
    );
    const { model } = await scenery(box, { visible: false, collider: { approximation } });
    expectClose([...model.geom_size.toSorted(), ...model.geom_pos], [...size, 1, 0.5, 0.5], 6);
  });

  test('a signed distance field holds things up', async () => {
    const { positions, indices } = boxMesh([1, 1, 1]);
    expect(
      await restingHeight(meshOf(positions, indices), { collider: { approximation: 'sdf' } }, [0, 0, 0.62]),
    ).toBeCloseTo(0.5, 1);
  }, 60_000);

  test('a cone is a mesh', async () => {
    const { data } = await scenery({ type: 'cone', radius: 1, length: 2 });
    expectClose(data.geom_xpos, [0, 0, -0.5], 5);
  });
});

describe('height fields', () => {
  const heights = Float32Array.of(0.25, 0.25, 0.25, 0.25, 0.5, 0.5, 0.5, 0.5);
  const field = { type: 'heightfield', rows: 4, columns: 2, heights, size: [2, 6], range: [1, 3], base: 0.5 };

  test('keep heights that do not run from 0 to 1', async () => {
    expect(await restingHeight(field, {}, [0.1, -2, 1.7])).toBeCloseTo(1.5, 2);
    expect(await restingHeight(field, {}, [0.1, 2, 2.2])).toBeCloseTo(2, 2);
  });

  test('stand for a mesh that is a grid', async () => {
    const { positions, indices } = gridMesh(4, 2, [2, 6], (node) => heights[node]);
    const more = { collider: { approximation: 'none' } };
    expect(await restingHeight(meshOf(positions, indices), more, [0.1, -2, 0.5])).toBeCloseTo(0.25, 2);
  });
});

describe('materials', () => {
  const JPEG =
    '/9j/4AAQSkZJRgABAQAAAQABAAD/2wBDAAIBAQEBAQIBAQECAgICAgQDAgICAgUEBAMEBgUGBgYFBgYGBwkIBgcJBwYGCAsICQoKCgoKBggLDAsKDAkKCgr/2wBDAQICAgICAgUDAwUKBwYHCgoKCgoKCgoKCgoKCgoKCgoKCgoKCgoKCgoKCgoKCgoKCgoKCgoKCgoKCgoKCgoKCgr/wAARCAACAAIDASIAAhEBAxEB/8QAFQABAQAAAAAAAAAAAAAAAAAAAAX/xAAUEAEAAAAAAAAAAAAAAAAAAAAA/8QAFAEBAAAAAAAAAAAAAAAAAAAACP/EABQRAQAAAAAAAAAAAAAAAAAAAAD/2gAMAwEAAhEDEQA/AJ4Armw//9k=';
  const png = {
    name: 'map',
    format: 'png',
    bytes: encodePng({ width: 2, height: 1, rgb: Uint8Array.of(9, 20, 30, 4, 50, 60) }),
  };
  const uvs = { values: Float32Array.of(0, 0, 1, 0, 0, 1) };
  const textured = (textures, geometry = triangle({ uvs })) =>
    scenery(geometry, { ...SEEN, material: { name: 'paint', color: [1, 1, 1], opacity: 1, textures } });

  test('a JPEG texture becomes a PNG', async () => {
    const { model } = await textured({
      color: { image: { name: 'rust', format: 'jpg', bytes: Buffer.from(JPEG, 'base64') } },
    });
    expectClose(model.tex_data.slice(0, 3), [200, 100, 50], -0.6);
  });

  test.each(['webp', 'jpg'])('a %s texture that cannot be converted is left out by name', async (format) => {
    const { model, warnings } = await textured({ color: { image: { ...png, format } } });
    expect([Number(model.ntex), warnings]).toEqual([0, [expect.stringContaining('"map"')]]);
  });

  test('the transform of a texture goes into the UVs', async () => {
    const { model } = await textured({
      color: { image: png, transform: { scale: [2, 3], rotation: Math.PI / 2, offset: [1, 0] } },
    });
    // MuJoCo's v runs down the image.
    expectClose(model.mesh_texcoord, [1, 1, 1, -1, -2, 1], 6);
  });

  test('a channel of an image is a layer of its own', async () => {
    const { files, xml } = await textured({ color: { image: png }, roughness: { image: png, channel: 'g' } });
    expect(xml).toContain('<layer texture="map_1" role="roughness"/>');
    expect([...decode(files.at(-1).bytes).data]).toEqual([20, 20, 20, 50, 50, 50]);
  });

  test('a textured primitive that MuJoCo would lay out otherwise is seen as a mesh', async () => {
    expect((await textured({ color: { image: png } }, { type: 'box', size: [1, 1, 1] })).xml).toContain('mesh="box"');
  });
});

describe('contacts', () => {
  const on = (name, index) => shape(name, name[0], undefined, { pose: at(0.01 * index) });
  const robot = (names, fields = {}) => ({
    bodies: [...'abc'].map((name) => body(name)),
    joints: [joint('ab', 'revolute', 'a', 'b'), joint('bc', 'revolute', 'b', 'c')],
    shapes: names.map(on),
    selfCollision: true,
    ...fields,
  });
  const touching = async (fields) => (await written(fields)).touching();

  test('a robot without self-collision touches other robots and the world', async () => {
    const fields = robot([...'abcdf'], { selfCollision: false });
    fields.bodies.push(...[...'def'].map((name) => body(name)));
    fields.joints.push(joint('de', 'revolute', 'd', 'e'), joint('ef', 'revolute', 'e', 'f'));
    fields.shapes.push(shape('w', null));
    const others = ['a-d', 'a-f', 'a-w', 'b-d', 'b-f', 'b-w', 'c-d', 'c-f', 'c-w', 'd-w', 'f-w'];
    expect(await touching(fields)).toEqual(others);
    fields.shapes[0].collider = { mask: { type: 3, affinity: 1 } };
    expect(await touching(fields)).toEqual(others);
  });

  test('two links that share a joint touch only if it says so', async () => {
    const fields = robot([...'abc']);
    expect(await touching(fields)).toEqual(['a-c']);
    fields.joints[0].collide = true;
    expect(await touching(fields)).toEqual(['a-b', 'a-c']);
  });

  test('a filter between two shapes leaves the others of their bodies, with their friction', async () => {
    const fields = robot(['a1', 'a2', 'c'], { filteredPairs: [[{ shape: 'a1' }, { link: 'c' }]] });
    fields.shapes[1].collider = { material: { name: 'grip', staticFriction: 1.5, dynamicFriction: 1.5 } };
    const result = await written(fields);
    expect(result.touching()).toEqual(['a2-c']);
    expect(result.data.contact.get(0).friction[0]).toBe(1.5);
  });

  test('shapes add no mass to a link that has none', async () => {
    const fields = robot(['b'], { joints: [joint('ab', 'fixed', 'a', 'b')] });
    fields.bodies[1].inertial = undefined;
    expect([...(await written(fields)).model.body_mass]).toEqual([0, 1, 0, 1]);
  });
});
