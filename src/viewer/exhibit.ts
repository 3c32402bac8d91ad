// What the page is sent.
import type { Vertices } from '../formats/gltf/write/vertices.js';
import type { Bounds } from '../geometry/bounds.js';
import type { Pose } from '../geometry/pose.js';
import type { Vec3 } from '../geometry/vector.js';
import type { Color, Material } from '../model/appearance.js';
import type { Asset } from '../model/asset.js';
import type { Posture } from '../model/posing.js';
import type { Geometry } from '../model/shape.js';
import type { Blueprint } from '../sim/blueprint.js';
import type { StageSettings } from '../sim/stage.js';
import type { Diagnostic, Part } from '../support/diagnostics.js';

/** Triangles of one material. */
export interface Patch extends Vertices {
  material?: Material;
}

export interface Piece {
  name: string;
  /** Of the mesh, which findings may name. */
  mesh: string;
  body: string | null;
  /** The link that it belongs to, which may have become a frame. */
  link: string | null;
  pose: Pose;
  scale: Vec3;
  patches: Patch[];
  /** What it was before it became triangles. */
  type: Geometry['type'];
}

export const isGround = ({ type }: Piece): boolean => type === 'plane' || type === 'heightfield';

export interface SoftPiece {
  name: string;
  body: string | null;
  pose: Pose;
  /** At rest, in the frame of `pose`. */
  nodes: Float32Array;
  /** Two nodes each. */
  edges: Uint32Array;
  mass: number;
  elementCount: number;
  /** With each vertex as a weighted sum of nodes. */
  patches: (Patch & { skin: { width: number; nodes: Uint32Array; weights: Float64Array } })[];
}

export interface Cloud {
  name: string;
  body: string | null;
  pose: Pose;
  positions: Float32Array;
  radius: number;
  mass: number;
  color?: Color;
}

/** One asset. */
export interface Figure extends Pick<Asset, 'name' | 'bodies' | 'joints' | 'frames' | 'keyframes'> {
  file: string;
  visuals: Piece[];
  colliders: Piece[];
  softBodies: SoftPiece[];
  clouds: Cloud[];
  posture: Posture;
  keyframe?: string;
  /** Of what is worth framing, in `posture`. */
  bounds: Bounds;
}

export interface Remark extends Omit<Diagnostic, 'code'> {
  /** That of a diagnostic, or the aspect of a difference. */
  code: string;
  part?: Part;
}

export interface Exhibit {
  /** None if the asset cannot be read. A second is laid over the first. */
  figures: Figure[];
  findings: Remark[];
  differences: Remark[];
  /** Absent if MuJoCo cannot take the first. */
  physics?: { blueprint: Blueprint; settings: StageSettings };
}
