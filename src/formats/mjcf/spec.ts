import type { SoftBody } from '../../model/deformable.js';
import type { Mesh } from '../../model/mesh.js';
import type { XmlElement } from '../../support/xml.js';

/** What the `<compiler>` elements of one model say. An attached model keeps its own. */
export interface Compiler {
  /** The absolute folder of the model's main file. */
  folder: string;
  /** Radians per unit of the angles in the file. */
  angleUnit: number;
  eulerSequence: string;
  /** As typed, with `assetdir` applied. */
  meshDir: string;
  textureDir: string;
  stripPath: boolean;
  autoLimits: boolean;
  boundMass: number;
  boundInertia: number;
  /** Not positive when masses are left alone. */
  totalMass: number;
  balanceInertia: boolean;
  inertiaFromGeom: 'false' | 'true' | 'auto';
  inertiaGroupRange: [number, number];
  fitAabb: boolean;
  discardVisual: boolean;
  fuseStatic: boolean;
  alignFree: boolean;
}

/** An element of the file. One from a `<default>` has the name of its class. */
export type Layer = XmlElement & { className?: string };

/** One element of a model, with includes, copies and renaming done. It serves as a `SourceLocation`. */
export interface Spec {
  tag: string;
  /** Empty if it has none. An asset named after its file has that name here. */
  name: string;
  compiler: Compiler;
  /** In the body tree, its default class unless that is `main`. A body's is the one that it hands down. */
  className?: string;
  /**
   * The elements that set its attributes, weakest first: its default classes from `main` down, then itself.
   * A copy has one more on top with its new names, which for an actuator is a `general`.
   */
  layers: readonly Layer[];
  children: Spec[];
  /** Of a `<flexcomp>`: the name of each body that it makes, with `NODE_NUMBER` for the number. */
  nodeNames?: string;
  /** Of a sensor: the attributes that name a node of a flex, which is no body of the tree. */
  onNodes?: string[];
  file: string;
  line: number;
}

/**
 * A `<key>`, with the names that its vectors run over, in order: those of the model that it was written for.
 * What was not attached or is left out is in neither the names nor the vectors.
 */
export interface KeySpec extends Spec {
  joints: string[];
  actuators: string[];
  mocapBodies: string[];
}

/** A `<flex>` or a `<flexcomp>`. The bodies that only stand for its nodes are not in the tree. */
export interface Flex {
  /** A `<flex>` with its colour and material alone. */
  look: Spec;
  /** What is drawn in its place, each with a `look` of the same kind. */
  skins: { look: Spec; mesh: Mesh }[];
  /** The body that it rides on. */
  host: Spec;
  /** Without its `body` and its appearance. */
  soft: SoftBody & Required<Pick<SoftBody, 'mujoco'>>;
  /** The part of its mass that MuJoCo counts: that of the nodes which have bodies of their own. */
  movingMass: number;
}

/**
 * A whole model. Every body, joint and actuator has a name, and references hold final names.
 * Lists are in the order of MuJoCo's ids.
 */
export interface MjcfDocument {
  name: string;
  compiler: Compiler;
  /** Every `<option>` of the main model is a layer of this; so is every `<flag>`, of `flags`. */
  option: Spec;
  flags: Spec;
  /** Holds bodies, frames, geoms, sites, cameras and lights, and in bodies also joints, free joints and inertials. */
  world: Spec;
  /** Meshes, height fields, textures and materials. */
  assets: Spec[];
  /** Pairs and excludes. */
  contacts: Spec[];
  equalities: Spec[];
  tendons: Spec[];
  actuators: Spec[];
  sensors: Spec[];
  keys: KeySpec[];
  flexes: Flex[];
}
