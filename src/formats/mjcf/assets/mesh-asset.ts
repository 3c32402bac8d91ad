import { Matrix4 } from 'three/src/math/Matrix4.js';
import { Quaternion } from 'three/src/math/Quaternion.js';
import { boundsOf, type Bounds } from '../../../geometry/bounds.js';
import { diagonalTensor, rotateTensor, type MassProperties } from '../../../geometry/inertia.js';
import { invert, normalizeQuat, rotate, transformPoint, type Pose, type Quat } from '../../../geometry/pose.js';
import { transformMesh } from '../../../geometry/transform-mesh.js';
import { add, multiplyEach, scale, subtract, type Vec3 } from '../../../geometry/vector.js';
import type { Mesh } from '../../../model/mesh.js';
import type { MeshGeometry } from '../../../model/shape-mesh.js';
import type { Diagnostics } from '../../../support/diagnostics.js';
import type { Spec } from '../spec.js';
import { choice, numbers, text } from '../values.js';
import { reportDoubtfulMass } from './doubtful-mass.js';
import { hullLimit, hullOf } from './hull.js';
import { inertialFrame } from './inertial-frame.js';
import { INERTIA_MODES, NEGLIGIBLE, weighMesh, type InertiaMode } from './mesh-inertia.js';
import { reject } from './references.js';

export type FitType = 'sphere' | 'capsule' | 'cylinder' | 'ellipsoid' | 'box';

interface Weighed {
  mass: number;
  moments: Vec3;
  /** At the centre of mass, along the principal axes. */
  frame: Pose;
}

const turnMatrix = (rotation: Quat): Matrix4 => new Matrix4().makeRotationFromQuaternion(new Quaternion(...rotation));
const poseMatrix = ({ position, rotation }: Pose): Matrix4 => turnMatrix(rotation).setPosition(...position);

function transformed(points: Float32Array | Float64Array, { elements: m }: Matrix4): Float64Array {
  const result = new Float64Array(points.length);
  for (let at = 0; at < points.length; at += 3) {
    for (let axis = 0; axis < 3; axis++) {
      result[at + axis] =
        m[axis] * points[at] + m[4 + axis] * points[at + 1] + m[8 + axis] * points[at + 2] + m[12 + axis];
    }
  }
  return result;
}

/** What `scale`, `refpos` and `refquat` do to the vertices of a `<mesh>`, and `placement` as one matrix. */
export function readPlacement(spec: Spec): { factors: Vec3; turn: Quat; position: Vec3; placement: Matrix4 } {
  const factors = (numbers(spec, 'scale', 3) ?? [1, 1, 1]) as Vec3;
  if (!factors.every((factor) => factor !== 0 && Number.isFinite(factor))) {
    reject(spec, `has scale "${factors.join(' ')}"`, 'Give three finite numbers that are not zero.');
  }
  const [w, x, y, z] = numbers(spec, 'refquat', 4) ?? [1, 0, 0, 0];
  if (!(Math.hypot(w, x, y, z) > 0)) reject(spec, 'has a refquat of zero', 'Use "1 0 0 0" for no rotation.');
  const turn = normalizeQuat([0 - x, 0 - y, 0 - z, w]);
  const origin = subtract([0, 0, 0], (numbers(spec, 'refpos', 3) ?? [0, 0, 0]) as Vec3);
  const position = multiplyEach(rotate(turn, origin), factors);
  const placement = new Matrix4()
    .makeScale(...factors)
    .multiply(turnMatrix(turn))
    .setPosition(...position);

  return { factors, turn, position, placement };
}

/** A `<mesh>`. "The geom's frame" is the one that a geom's pos and quat give, before MuJoCo recentres it. */
export class MeshAsset {
  readonly geometry: MeshGeometry;
  /** Of `geometry`, in the geom's frame. */
  readonly pose: Pose;
  readonly maxHullVertices?: number;
  private readonly mode: InertiaMode;
  /** From the source's vertices to the geom's frame. */
  private readonly placement: Matrix4;
  private weighed?: Weighed;
  private bounds?: Bounds;

  constructor(
    private readonly spec: Spec,
    private readonly source: Mesh,
    private readonly diagnostics: Diagnostics,
  ) {
    const { factors, turn, position, placement } = readPlacement(spec);
    this.placement = placement;

    // The scale comes after the turn, so the two can change places only if it is the same on all axes.
    const isUniform = factors.every((factor) => factor === factors[0]);
    this.geometry = {
      type: 'mesh',
      mesh: isUniform ? source : transformMesh(source, turnMatrix(turn)),
      scale: factors,
    };
    this.pose = { position, rotation: isUniform ? turn : [0, 0, 0, 1] };
    this.mode = text(spec, 'builtin') === 'plate' ? 'shell' : (choice(spec, 'inertia', INERTIA_MODES) ?? 'legacy');
    this.maxHullVertices = hullLimit(spec);
  }

  /** At density 1, in the geom's frame. */
  unitMass(): MassProperties {
    const { mass, moments, frame } = this.weigh();
    return { mass, centerOfMass: frame.position, inertia: rotateTensor(diagonalTensor(moments), frame.rotation) };
  }

  /** MuJoCo's half sizes before `fitscale`, and the primitive's frame in the geom's. */
  fit(type: FitType, useAabb: boolean): { size: number[]; pose: Pose } {
    const { mass, moments, frame } = this.weigh();
    if (!useAabb) {
      const sum = moments[0] + moments[1] + moments[2];
      const [x, y, z] = moments.map((moment) => Math.sqrt((1.5 * Math.max(sum - 2 * moment, 0)) / mass));
      const radius = (x + y) / 2;
      const sizes = {
        sphere: [(x + y + z) / 3],
        cylinder: [radius, z],
        capsule: [radius, Math.max(z - radius / 2, 0)],
      };
      return { size: type === 'box' || type === 'ellipsoid' ? [x, y, z] : sizes[type], pose: frame };
    }
    const { min, max } = this.inertialBounds();
    const [x, y, z] = scale(subtract(max, min), 0.5);
    const radius = Math.max(x, y);
    const sizes = { sphere: [Math.max(radius, z)], cylinder: [radius, z], capsule: [radius, z - radius] };
    const pose = { position: transformPoint(frame, scale(add(min, max), 0.5)), rotation: frame.rotation };
    return { size: type === 'box' || type === 'ellipsoid' ? [x, y, z] : sizes[type], pose };
  }

  /** The frame and the half sizes that MuJoCo gives a geom of this mesh, which its textures go by. */
  compiled(): { frame: Pose; size: number[] } {
    const { min, max } = this.inertialBounds();
    return { frame: this.weigh().frame, size: max.map((high, axis) => Math.max(high, -min[axis])) };
  }

  private inertialBounds(): Bounds {
    const toFrame = (): Matrix4 => poseMatrix(invert(this.weigh().frame)).multiply(this.placement);
    return (this.bounds ??= boundsOf(transformed(this.source.positions, toFrame())));
  }

  private weigh(): Weighed {
    if (this.weighed) return this.weighed;
    const { spec, source, mode, placement } = this;
    const { positions, indices } = (mode === 'convex' && hullOf(spec, source.positions)) || source;
    const [points, isMirrored] = [transformed(positions, placement), placement.determinant() < 0];
    let solid = weighMesh(points, indices, mode, isMirrored);
    if (solid.mass < -NEGLIGIBLE) {
      const message = `mesh "${spec.name}" is inside out, so its volume is negative`;
      const fault = { rule: 'inside-out-collider', kind: 'mesh', name: source.name } as const;
      this.diagnostics.error(
        'invalid-value',
        message,
        spec,
        'Reverse its faces, as --repair does, or set inertia="convex".',
        fault,
      );
      solid = weighMesh(points, indices, mode, !isMirrored);
    }
    const { mass, centerOfMass, inertia } = solid;
    if (!(mass >= NEGLIGIBLE))
      reject(spec, 'is too flat or too small to have a mass', 'Check its scale, or set inertia="shell".');
    reportDoubtfulMass(spec, source, mode, this.diagnostics);
    const { moments, rotation } = inertialFrame(inertia);
    if (!(moments[2] > 0))
      reject(spec, 'has no real inertia, for its faces do not enclose a solid', 'Set inertia="convex".');
    return (this.weighed = { mass, moments, frame: { position: centerOfMass, rotation } });
  }
}
