import type { Vec3 } from '../geometry/vector.js';
import type { Material } from './appearance.js';
import type { Attached, Element, Props } from './element.js';
import type { Mesh } from './mesh.js';

/** Primitives are centred on their origin, and round ones run along Z. */
export type Geometry =
  | { type: 'box'; size: Vec3 }
  | { type: 'sphere'; radius: number }
  /** `length` is that of the straight part. */
  | { type: 'capsule'; radius: number; length: number }
  | { type: 'cylinder'; radius: number; length: number }
  /** The tip is at +Z. */
  | { type: 'cone'; radius: number; length: number }
  | { type: 'ellipsoid'; radii: Vec3 }
  /** Faces +Z and collides without bound. `size` is for drawing, and zero there means unbounded. */
  | { type: 'plane'; size: [x: number, y: number] }
  /** `scale` may be negative, which mirrors. */
  | { type: 'mesh'; mesh: Mesh; scale: Vec3 }
  | Heightfield;

export type Primitive = Exclude<Geometry, { type: 'mesh' | 'heightfield' }>;

export interface Heightfield {
  type: 'heightfield';
  rows: number;
  columns: number;
  /** From 0 to 1, row by row. Columns advance along +X and rows along +Y. */
  heights: Float32Array;
  /** The full extent along X and Y, centred on the origin. */
  size: [x: number, y: number];
  /** The Z of heights 0 and 1. */
  range: [low: number, high: number];
  /** The thickness of the solid under height 0. */
  base: number;
}

export type CombineMode = 'average' | 'min' | 'multiply' | 'max';

export interface PhysicsMaterial {
  name: string;
  staticFriction: number;
  dynamicFriction: number;
  restitution?: number;
  frictionCombineMode?: CombineMode;
  restitutionCombineMode?: CombineMode;
  /** Lengths: the torque per unit of normal force. */
  torsionalFriction?: number;
  rollingFriction?: number;
  contactStiffness?: number;
  contactDamping?: number;
}

/** How an engine turns a mesh into a collider. `none` keeps the triangles. */
export type Approximation =
  | 'none'
  | 'convexHull'
  | 'convexDecomposition'
  | 'meshSimplification'
  | 'sdf'
  | 'boundingCube'
  | 'boundingSphere'
  | 'boundingCapsule';

export interface Collider {
  material?: PhysicsMaterial;
  /** For meshes. The default is the convex hull. */
  approximation?: Approximation;
  maxHullVertices?: number;
  /** How far the surface is pushed out. */
  margin?: number;
  /** How far beyond the margin contacts are looked for. */
  gap?: number;
  /** Two colliders touch only if the `type` of one shares a bit with the `affinity` of the other. Both default to 1. */
  mask?: { type: number; affinity: number };
  /** Of `collisionProps` and `meshCollisionProps`. */
  props?: Props;
}

/** Something seen, something that collides, or both. The name may be empty or repeated if nothing refers to it. */
export interface Shape extends Attached {
  geometry: Geometry;
  visible: boolean;
  /** For triangles that have no material of their own. */
  material?: Material;
  collider?: Collider;
}

/** The colliders of one link (a body, a frame that was one, or null for the world itself), or one collider. */
export type ColliderSet = { link: string | null } | { shape: string };

/** Two sets of colliders that never touch each other. */
export type FilteredPair = [ColliderSet, ColliderSet];

/** Two colliders that may touch whatever masks, filters and joints say. */
export interface ContactPair extends Element {
  shapes: [string, string];
}

export function masksAgree(first: Shape, second: Shape): boolean {
  const [a, b] = [first.collider?.mask, second.collider?.mask];
  return (((a?.type ?? 1) & (b?.affinity ?? 1)) | ((b?.type ?? 1) & (a?.affinity ?? 1))) !== 0;
}

export const isGround = ({ geometry }: Shape): boolean => geometry.type === 'plane' || geometry.type === 'heightfield';
