import type { SoftBody } from '../../../../model/deformable.js';
import { nodesPerElement, withSoftMass } from '../../../../model/soft-geometry.js';
import { withoutUndefined } from '../../../../support/collections.js';
import type { Units } from '../reading.js';
import type { SoftPrims } from './find.js';
import type { Remarks } from './mesh.js';

const MASSES = 'physics:masses';

/**
 * The body as the stage weighs it, or undefined if it leaves that to the material. The masses on the mesh win over the
 * body's mass, and that over its density.
 */
export function weighed(
  remarks: Remarks,
  { root, simulated }: SoftPrims,
  body: SoftBody,
  units: Units,
): SoftBody | undefined {
  const [omniMass, mass] = ['omniphysics:mass', 'physics:mass'].map(
    (name) => root.number(name, units.mass) || undefined,
  );
  const density = root.number('physics:density', units.mass / units.length ** 3) || undefined;
  if ([omniMass, mass, density].some((value = 1) => value < 0))
    root.refuse('the mass or density', 'is negative', 'Correct it.');
  const per = simulated.choice(`${MASSES}:elementType`, ['point', 'constant', 'tetrahedron', 'face']) ?? 'point';
  const values = Float64Array.from(simulated.array(MASSES) ?? [], (value) => value * units.mass);
  if (values.length === 0) {
    const whole = omniMass ?? mass;
    if (whole) return withSoftMass(body, whole);
    return density ? { ...body, material: { ...body.material, density } } : undefined;
  }

  const total = values.reduce((sum, value) => sum + value, 0);
  if (!(total > 0 && total < Infinity) || values.some((value) => value < 0)) {
    simulated.refuse(MASSES, 'is negative, zero or not finite', 'Give positive masses.');
  }
  const [nodeCount, width] = [body.nodes.length / 3, nodesPerElement(body)];
  if (per === 'point') {
    if (values.length !== nodeCount) simulated.refuse(MASSES, `has ${values.length} values`, `Give ${nodeCount}.`);
    return { ...body, masses: Float32Array.from(values) };
  }
  if (per === 'constant') return withSoftMass(body, total);
  if (values.length !== body.elements.length / width) {
    const text = `${MASSES} of % has not one value for each triangle or tetrahedron, so their sum was shared out evenly`;
    remarks.remark('warn', 'unsupported-feature', simulated, text);
    return withSoftMass(body, total);
  }
  const masses = new Float32Array(nodeCount);
  body.elements.forEach((node, corner) => (masses[node] += values[Math.floor(corner / width)] / width));
  return withoutUndefined({ ...body, masses });
}
