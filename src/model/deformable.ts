import type { Material } from './appearance.js';
import type { Attached, Props } from './element.js';
import type { Mesh } from './mesh.js';

/** An isotropic elastic solid. A sheet is a layer of it. */
export interface SoftMaterial {
  /** In kg/m³, for a sheet too. */
  density: number;
  /** In Pa. Zero when only constraints keep the shape. */
  youngsModulus: number;
  poissonsRatio: number;
  /** In seconds: the ratio of viscous to elastic stress, which is Rayleigh's stiffness coefficient. */
  damping: number;
  staticFriction: number;
  dynamicFriction: number;
  /** Present for a sheet, and only for one. */
  thickness?: number;
}

/** Fibres that contract, one per element. */
export interface Muscles {
  /** Which signal drives each element, from 0. */
  groups: Uint32Array;
  /** Unit x, y, z at rest, or zero for an element that is no muscle. */
  directions: Float32Array;
}

export interface SoftBody extends Attached {
  type: 'volume' | 'surface';
  /** x, y, z per node, at rest, in the frame of `pose`. */
  nodes: Float32Array;
  /** Four nodes per tetrahedron, with a positive signed volume, or three per triangle. */
  elements: Uint32Array;
  /** The nodes that are held to `body`, ascending. The others only start there. */
  pinned: Uint32Array;
  material: SoftMaterial;
  /** Per node, where the source does not share the mass out by volume. They win over the density. */
  masses?: Float32Array;
  /** How far from its nodes and faces it collides. */
  radius?: number;
  muscles?: Muscles;
  /** What is drawn in place of the surface, in the same frame as the nodes. */
  visual?: Mesh;
  /** For triangles that have no material of their own. */
  appearance?: Material;
  /** Of `deformableProps`, and the engines' own fields of `deformableMaterial` that do not follow from `material`. */
  props?: Props;
}

/** A soft rubber, for what states no material. Whoever uses it says so in a diagnostic. */
export const DEFAULT_SOFT_MATERIAL: Readonly<SoftMaterial> = {
  density: 1000,
  youngsModulus: 1e6,
  poissonsRatio: 0.45,
  damping: 0,
  staticFriction: 0.25,
  dynamicFriction: 0.25,
};

export const DEFAULT_THICKNESS = 0.001;
