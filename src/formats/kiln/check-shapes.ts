import { ATTRIBUTE_NAMES, ATTRIBUTE_WIDTHS, type MeshAttribute } from '../../geometry/triangle-mesh.js';
import type { Image, Material, Projection, Texture } from '../../model/appearance.js';
import type { Mesh, MeshPart } from '../../model/mesh.js';
import type { Collider, Geometry, PhysicsMaterial, Shape } from '../../model/shape.js';
import { imageFormat } from '../../support/image-format.js';
import { allBelow, amount, ATTACHED, count, floats, integers, number, pair, settings, vector } from './check-values.js';
import {
  demand,
  dictionary,
  flag,
  is,
  list,
  object,
  once,
  oneOf,
  optional,
  text,
  union,
  type Check,
} from './expect.js';

// The format becomes the extension of a file, and the bytes its content.
const image = once(
  object<Image>(
    { name: text, format: text, bytes: is('bytes', (value) => value instanceof Uint8Array) },
    ({ format, bytes }) => demand(imageFormat(bytes) === format, 'an image of the format that it names'),
  ),
);

const texture = object<Texture>({
  image,
  channel: optional(oneOf('r', 'g', 'b', 'a')),
  wrap: optional(list(oneOf('repeat', 'clamp', 'mirror'), 2)),
  transform: optional(object<NonNullable<Texture['transform']>>({ scale: pair, rotation: number, offset: pair })),
});

export const material = once(
  object<Material>({
    name: text,
    color: vector,
    opacity: number,
    opacityThreshold: optional(number),
    metallic: optional(number),
    roughness: optional(number),
    emissive: optional(vector),
    doubleSided: optional(flag),
    textures: optional(
      dictionary(texture, oneOf('color', 'opacity', 'metallic', 'roughness', 'emissive', 'normal', 'occlusion')),
    ),
    projection: optional(
      union<Projection>({
        planar: { u: list(number, 4), v: list(number, 4) },
        cube: { faces: oneOf(1, 6) },
        parts: {},
      }),
    ),
  }),
);

function relateMesh(mesh: Mesh): void {
  const { positions, indices, parts } = mesh;
  const vertexCount = positions.length / 3;
  const isWhole = Number.isInteger(vertexCount) && indices.length > 0 && indices.length % 3 === 0;
  demand(isWhole && allBelow(indices, vertexCount), 'a mesh of triangles on its own vertices');
  for (const name of ATTRIBUTE_NAMES) {
    const attribute = mesh[name];
    if (!attribute) continue;
    const length = attribute.values.length / ATTRIBUTE_WIDTHS[name];
    const covers = attribute.indices
      ? attribute.indices.length === indices.length && allBelow(attribute.indices, length)
      : length === vertexCount;
    demand(Number.isInteger(length) && covers, `a mesh with ${name} for every corner`);
  }
  let end = 0;
  for (const { firstTriangle, triangleCount } of parts) {
    demand(
      firstTriangle >= end && firstTriangle + triangleCount <= indices.length / 3,
      'a mesh with its parts in order',
    );
    end = firstTriangle + triangleCount;
  }
}

const attribute = optional(object<MeshAttribute>({ values: floats, indices: optional(integers) }));
const parts = list(object<MeshPart>({ firstTriangle: count, triangleCount: count, material }));

export const mesh = once(
  object<Mesh>(
    { name: text, positions: floats, indices: integers, normals: attribute, uvs: attribute, colors: attribute, parts },
    relateMesh,
  ),
);

const ROUND = { radius: amount, length: amount };
const anyGeometry = union<Geometry>({
  box: { size: list(amount, 3) },
  sphere: { radius: amount },
  capsule: ROUND,
  cylinder: ROUND,
  cone: ROUND,
  ellipsoid: { radii: list(amount, 3) },
  plane: { size: pair },
  mesh: { mesh, scale: vector },
  heightfield: { rows: count, columns: count, heights: floats, size: pair, range: pair, base: number },
});

export const geometry: Check = (value) => {
  anyGeometry(value);
  const checked = value as Geometry;
  if (checked.type !== 'heightfield') return;
  const { rows, columns, heights } = checked;
  demand(rows > 1 && columns > 1 && rows * columns === heights.length, 'a height field with a height for each point');
};

const combineMode = optional(oneOf('average', 'min', 'multiply', 'max'));

const collider = object<Collider>({
  material: optional(
    object<PhysicsMaterial>({
      name: text,
      staticFriction: number,
      dynamicFriction: number,
      restitution: optional(number),
      frictionCombineMode: combineMode,
      restitutionCombineMode: combineMode,
      torsionalFriction: optional(number),
      rollingFriction: optional(number),
      contactStiffness: optional(number),
      contactDamping: optional(number),
    }),
  ),
  approximation: optional(
    oneOf(
      'none',
      'convexHull',
      'convexDecomposition',
      'meshSimplification',
      'sdf',
      'boundingCube',
      'boundingSphere',
      'boundingCapsule',
    ),
  ),
  maxHullVertices: optional(count),
  margin: optional(number),
  gap: optional(number),
  mask: optional(
    object<NonNullable<Collider['mask']>>({
      type: is('an integer', Number.isSafeInteger),
      affinity: is('an integer', Number.isSafeInteger),
    }),
  ),
  props: optional(settings),
});

export const shape = object<Shape>({
  ...ATTACHED,
  geometry,
  visible: flag,
  material: optional(material),
  collider: optional(collider),
});
