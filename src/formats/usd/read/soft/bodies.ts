import type { Matrix4 } from 'three/src/math/Matrix4.js';
import { relativeTo } from '../../../../geometry/pose.js';
import { cross, dot, norm, subtract, vectorAt, type Vec3 } from '../../../../geometry/vector.js';
import { reportDefaultMaterial } from '../../../../model/default-soft-material.js';
import type { SoftBody } from '../../../../model/deformable.js';
import type { Props } from '../../../../model/element.js';
import { SOFT_BODY, SOFT_COLLIDER } from '../../../../schemas/cfg/deformables.js';
import { lookUp, withoutUndefined } from '../../../../support/collections.js';
import { fieldsFor } from '../../../../transforms/cfg/deformables.js';
import { tidy } from '../../transform.js';
import type { Bindings } from '../bindings.js';
import { sourceName, uniqueNames } from '../names.js';
import type { Prim } from '../prim.js';
import { readProps, readRenamedProps } from '../props.js';
import { elementOf, ifAny, type Reading } from '../reading.js';
import { matrixOf, rigidPart } from '../transforms.js';
import { isLegacy, type SoftPrims } from './find.js';
import { weighed } from './masses.js';
import { readSubstance } from './material.js';
import { readMuscles, readSimulationMesh } from './mesh.js';
import { readPins } from './pins.js';
import { Visuals } from './visual.js';

/** About what reading takes for each number of a simulated mesh. References can repeat one without bound. */
const BYTES_PER_NUMBER = 12;

function reserveMemory({ stage }: Reading, { root, simulated, meshes }: SoftPrims): void {
  const values = [simulated, ...meshes].flatMap(({ composed }) =>
    [...composed.attributes.values()].map(({ value }) => value),
  );
  const arrays = new Set(values.filter((value) => typeof value === 'object'));
  stage.allowance.allocate(BYTES_PER_NUMBER * [...arrays].reduce((sum, { length }) => sum + length, 0), root.source);
}

function readSettings(reading: Reading, { type, root, simulated, meshes }: SoftPrims, radius?: number): Props {
  const { units } = reading;
  const legacy = isLegacy(root) ? readRenamedProps(root, SOFT_BODY, units, 'physxDeformable') : {};
  const { mass, ...props } = { ...legacy, ...readProps(root, SOFT_BODY, units) };
  const collider = [simulated, ...meshes].find((prim) => prim.has('PhysicsCollisionAPI')) ?? simulated;
  if (collider.flag('physics:collisionEnabled') === false) {
    reading.remark('warn', 'unsupported-feature', collider, '% is set not to collide, and was read as colliding');
  }
  // Isaac Lab has put them on the body.
  const offsets = { ...readProps(root, SOFT_COLLIDER, units), ...readProps(collider, SOFT_COLLIDER, units) };
  if (offsets.restOffset === radius) delete offsets.restOffset;
  return fieldsFor(type, { ...props, ...offsets });
}

function isFlat({ nodes, elements }: SoftBody): boolean {
  const normalOf = (at: number): Vec3 => {
    const [a, b, c] = [0, 1, 2].map((corner) => vectorAt(nodes, elements[at + corner]));
    return cross(subtract(b, a), subtract(c, a));
  };
  const first = normalOf(0);
  for (let at = 3; at < elements.length; at += 3) {
    const normal = normalOf(at);
    if (dot(first, normal) < 0.9999 * norm(first) * norm(normal)) return false;
  }
  return true;
}

/** Unless a stage says otherwise, the edges of a sheet rest flat. */
function reportRestAngles(reading: Reading, prim: Prim, sheet: SoftBody): void {
  const modes = ['omniphysics', 'physics'].map((namespace) => prim.text(`${namespace}:restBendAnglesDefault`));
  if (modes.some((mode) => mode?.startsWith('restShape')) || isFlat(sheet)) return;
  reading.remark(
    'warn',
    'unsupported-feature',
    prim,
    'sheet % would flatten itself, and was read as resting in its curved shape',
  );
}

/** The link that our writer noted, or else the body that holds the pins, or else the one above. */
function seatOf(reading: Reading, root: Prim, pins: ReturnType<typeof readPins>): Pick<SoftBody, 'body' | 'frame'> {
  const { bodies, frames } = reading.asset;
  const held = pins.holder ? lookUp(reading.bodies, pins.holder).name : null;
  const link = root.mark('link', 'string');
  const frame = frames.find(({ name }) => name === link);
  const noted = frame
    ? { body: frame.body, frame: frame.name }
    : bodies.some(({ name }) => name === link) && { body: link ?? null };
  if (pins.pinned.length === 0) return noted || reading.seatOf(root);
  return noted && noted.body === held ? noted : { body: held };
}

async function readSoftBody(
  reading: Reading,
  bindings: Bindings,
  visuals: Visuals,
  prims: SoftPrims,
  name: string,
): Promise<SoftBody> {
  const { type, root, simulated, attachments } = prims;
  const { units, asset, diagnostics } = reading;
  reserveMemory(reading, prims);
  const pose = rigidPart(root.world);
  const toBody = ({ world }: Prim): Matrix4 => {
    const matrix = matrixOf(pose).invert().multiply(world);
    return matrix.fromArray(tidy(matrix.elements));
  };
  const { points, mesh } = readSimulationMesh(reading, simulated, type, toBody(simulated));
  const material = bindings.materialOf(simulated, ['physics', '']);
  const { substance, unstated } = readSubstance(reading, { simulated, material }, mesh, units);
  if (material?.mark('inventedModulus', 'number') === substance.material.youngsModulus)
    substance.material.youngsModulus = 0;
  const pins = readPins(reading, attachments, mesh.nodes, pose);
  const seat = seatOf(reading, root, pins);
  const carrier = asset.bodies.find((body) => body.name === seat.body);

  const body: SoftBody = withoutUndefined({
    ...elementOf(root, name),
    ...seat,
    pose: carrier ? relativeTo(carrier.pose, pose) : pose,
    ...substance,
    pinned: pins.pinned,
    muscles: readMuscles(simulated, mesh, toBody(simulated)),
    ...(await visuals.of(prims, points, toBody)),
    props: ifAny({ ...substance.props, ...readSettings(reading, prims, substance.radius) }),
    mujoco: ifAny(root.data('mjc')),
  });
  if (type === 'surface') reportRestAngles(reading, simulated, body);
  const own = weighed(reading, prims, body, units);
  reportDefaultMaterial(
    body,
    diagnostics,
    unstated.filter((key) => !own || key !== 'density'),
  );
  return own ?? body;
}

export async function readSoftBodies(reading: Reading, bindings: Bindings, found: readonly SoftPrims[]): Promise<void> {
  const { asset, diagnostics } = reading;
  const visuals = new Visuals(reading, bindings);
  const roots = found.map(({ root }) => root);
  const names = uniqueNames(
    roots,
    'soft bodies',
    diagnostics,
    (prim) => prim.mark('name', 'string') ?? sourceName(prim),
  );
  for (const prims of found) {
    await diagnostics.attemptAsync(async () => {
      asset.softBodies.push(await readSoftBody(reading, bindings, visuals, prims, lookUp(names, prims.root)));
    });
  }
}
