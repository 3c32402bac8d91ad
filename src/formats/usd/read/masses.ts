// The precedence of UsdPhysicsRigidBodyAPI::ComputeMassProperties.
import {
  addTensors,
  combineMasses,
  diagonalTensor,
  pointInertia,
  rotateTensor,
  scaleMass,
  scaleTensor,
  transformMass,
} from '../../../geometry/inertia.js';
import type { MassProperties, Tensor } from '../../../geometry/inertia.js';
import { conjugate, multiplyQuats, relativeTo, type Pose, type Quat } from '../../../geometry/pose.js';
import { principalAxes } from '../../../geometry/principal-axes.js';
import { norm, scale, subtract, type Vec3 } from '../../../geometry/vector.js';
import type { Body } from '../../../model/asset.js';
import { groupBy } from '../../../support/collections.js';
import { linkFault } from '../../../support/diagnostics.js';
import { DEFAULT_DENSITY } from '../../../transforms/mass-from-shapes.js';
import { colliderPrimOf, type Colliders } from './colliders.js';
import { GPRIMS } from './gprims.js';
import type { Prim } from './prim.js';
import type { Reading } from './reading.js';
import { movePoint, rigidPart } from './transforms.js';
import { Volumes } from './volumes.js';

// In metres: the ball that stands for a mass with no inertia and no collider.
const USUAL_RADIUS = 0.1;
// In the stage's units.
const AS_GOOD_AS_ZERO = 1e-5;

/** What a prim's MassAPI declares, in SI units and in the frame of its body. */
interface Declared {
  mass?: number;
  density?: number;
  center?: Vec3;
  moments?: Vec3;
  axes?: Quat;
  tensor?: Tensor;
}

const positive = (value: number | undefined): number | undefined =>
  value !== undefined && value > 0 ? value : undefined;

function densityOf(reading: Reading, prim: Prim | undefined): number | undefined {
  const { mass, length } = reading.units;
  const density = positive(prim?.number('physics:density', mass / length ** 3));
  if (!prim || !density || prim.attribute('physics:density')?.typeName === 'float') return density;
  const text = 'physics:density of % is no float, so as in OpenUSD it was ignored';
  reading.remark('warn', 'invalid-value', prim, text, 'Declare it as a float.');
  return undefined;
}

/** OpenUSD takes very small moments for none. Converters give small parts such moments, and always give axes with them. */
function momentsOf(reading: Reading, prim: Prim): Vec3 | undefined {
  const moments = prim.vector('physics:diagonalInertia');
  if (!moments?.some(Boolean)) return undefined;
  if (norm(moments) > AS_GOOD_AS_ZERO || prim.rotation('physics:principalAxes') || prim.has('NewtonMassAPI'))
    return moments;
  const text = `physics:diagonalInertia of % is under ${AS_GOOD_AS_ZERO}, so as in OpenUSD it was ignored`;
  reading.remark('warn', 'inertia-invented', prim, text, 'If it is right, give physics:principalAxes with it.');
  return undefined;
}

function readDeclared(reading: Reading, prim: Prim, frame: Pose): Declared {
  const { units } = reading;
  if (!prim.has('PhysicsMassAPI') && !prim.has('NewtonMassAPI')) return {};
  const inertiaUnit = units.mass * units.length ** 2;
  const [center, moments, tensor] = [
    prim.vector('physics:centerOfMass'),
    momentsOf(reading, prim),
    prim.numbers('newton:inertia'),
  ];
  return {
    mass: positive(prim.number('physics:mass', units.mass)),
    density: densityOf(reading, prim),
    center: center && relativeTo(frame, { position: movePoint(prim.world, center), rotation: [0, 0, 0, 1] }).position,
    moments: moments && scale(moments, inertiaUnit),
    axes: prim.rotation('physics:principalAxes'),
    tensor: tensor?.length === 6 ? scaleTensor(tensor as Tensor, inertiaUnit) : undefined,
  };
}

/** The inertia is then about the new centre, and so grows. */
function recentred({ mass, centerOfMass, inertia }: MassProperties, center: Vec3): MassProperties {
  return {
    mass,
    centerOfMass: center,
    inertia: addTensors(inertia, pointInertia(mass, subtract(center, centerOfMass))),
  };
}

class Weigher {
  private readonly volumes: Volumes;

  constructor(
    private readonly reading: Reading,
    private readonly colliders: Colliders,
  ) {
    this.volumes = new Volumes(reading);
  }

  weigh(prim: Prim, body: Body, gprims: readonly Prim[]): MassProperties | undefined {
    const declared = readDeclared(this.reading, prim, body.pose);
    const { mass, center, moments, axes, tensor } = declared;
    if (prim.has('PhysicsMassAPI') && (prim.number('physics:mass') ?? 0) < 0) {
      const message = `link "${body.name}" has a negative mass, which was taken for none`;
      this.reading.diagnostics.noteFault(linkFault('impossible-inertia', body.name), message, prim.source);
    }
    const isComplete = mass !== undefined && center !== undefined && (moments ?? tensor) !== undefined;
    const holders = isComplete ? [] : [...groupBy(gprims, colliderPrimOf)];
    const parts = holders.flatMap(
      ([holder, members]) => (holder && this.weighCollider(holder, members, body, declared)) ?? [],
    );
    let sum = combineMasses(parts);
    if (sum && mass) sum = { ...scaleMass(sum, mass / sum.mass), mass };
    if (sum && center) sum = recentred(sum, center);
    const total = sum?.mass ?? mass;
    if (total === undefined) return undefined;

    const centerOfMass = center ?? sum?.centerOfMass ?? [0, 0, 0];
    if (tensor) return { mass: total, centerOfMass, inertia: tensor };
    if (sum && !moments && !axes) return sum;
    const found = sum && principalAxes(sum.inertia);
    if (!moments && !found) {
      const text = `% has a mass but no inertia and no collider, so as in UsdPhysics it is a ball of radius ${USUAL_RADIUS} m`;
      this.reading.remark('warn', 'inertia-invented', prim, text, 'Declare its physics:diagonalInertia.');
    }
    const diagonal = moments ?? found?.moments ?? scale([1, 1, 1], 0.4 * total * USUAL_RADIUS ** 2);
    return {
      mass: total,
      centerOfMass,
      inertia: rotateTensor(diagonalTensor(diagonal), axes ?? found?.rotation ?? [0, 0, 0, 1]),
    };
  }

  private weighCollider(
    holder: Prim,
    gprims: readonly Prim[],
    body: Body,
    ofBody: Declared,
  ): MassProperties | undefined {
    const { shapes } = this.reading;
    const own = readDeclared(this.reading, holder, body.pose);
    const density = own.density ?? ofBody.density ?? densityOf(this.reading, this.colliders.materialPrimOf(gprims[0]));
    const pieces = gprims
      .flatMap((gprim) => shapes.get(gprim) ?? [])
      .filter(({ collider }) => collider && collider.props?.collisionEnabled !== false);
    const solid = combineMasses(
      pieces.flatMap((shape) => {
        const unit = this.volumes.of(holder, shape);
        return unit ? transformMass(unit, shape.pose) : [];
      }),
    );
    if (!solid) return undefined;
    if (!ofBody.mass && !own.mass && !density) {
      const text = `% has no mass or density, so as in UsdPhysics it weighs ${DEFAULT_DENSITY} kg/m³`;
      this.reading.remark('info', 'mass-from-shapes', holder, text);
    }
    const weighed = scaleMass(solid, own.mass ? own.mass / solid.mass : (density ?? DEFAULT_DENSITY));
    const turn = relativeTo(body.pose, rigidPart(holder.world)).rotation;
    const local =
      own.tensor ?? (own.moments ? diagonalTensor(own.moments) : rotateTensor(weighed.inertia, conjugate(turn)));
    const inertia = rotateTensor(local, own.axes && !own.tensor ? multiplyQuats(turn, own.axes) : turn);
    if (!own.center) return { ...weighed, inertia };
    return (own.moments ?? own.tensor)
      ? { ...weighed, inertia, centerOfMass: own.center }
      : recentred({ ...weighed, inertia }, own.center);
  }
}

export function readMasses(reading: Reading, colliders: Colliders): void {
  const weigher = new Weigher(reading, colliders);
  const gprimsOn = groupBy(
    reading.prims.filter(({ type }) => GPRIMS.has(type)),
    ({ body }) => body,
  );
  for (const [prim, body] of reading.bodies) {
    const inertial = reading.diagnostics.attempt(() => weigher.weigh(prim, body, gprimsOn.get(prim) ?? []));
    if (inertial) body.inertial = inertial;
  }
}
