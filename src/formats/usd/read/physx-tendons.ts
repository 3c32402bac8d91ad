import { isAxisJoint } from '../../../model/joint.js';
import type { Tendon, TendonStep } from '../../../model/mechanism.js';
import { FIXED_TENDON, SPATIAL_TENDON } from '../../../schemas/cfg/joints.js';
import { UniqueNames, withoutUndefined } from '../../../support/collections.js';
import { axisUnits } from './dof.js';
import type { Prim } from './prim.js';
import { readProps } from './props.js';
import { ifAny, type Reading } from './reading.js';

/** The joints of a fixed tendon: its root, and those below it that bear its name. */
function readAxes(reading: Reading, root: Prim, instance: string): TendonStep[] {
  const reached = new Set<string | null>();
  const pending = [...reading.joints].filter(([prim]) => prim === root || prim.has(`PhysxTendonAxisAPI:${instance}`));
  const steps: TendonStep[] = [];
  for (
    let next = pending.findIndex(([prim]) => prim === root);
    next !== -1;
    next = pending.findIndex(([, { parent }]) => reached.has(parent))
  ) {
    const [[prim, joint]] = pending.splice(next, 1);
    reached.add(joint.child);
    const gearing = prim.numbers(`physxTendon:${instance}:gearing`)?.at(0) ?? 1;
    const coefficient = (gearing * reading.units.length) / axisUnits(joint.type === 'revolute', reading.units).position;
    if (isAxisJoint(joint) && gearing !== 0) steps.push({ type: 'joint', joint: joint.name, coefficient });
  }
  return steps;
}

function readFixedTendon(reading: Reading, root: Prim, instance: string, name: string): Tendon {
  const props = readProps(root, FIXED_TENDON, reading.units, { instance });
  const [lower, upper] = ['lower', 'upper'].map((end) =>
    root.number(`physxTendon:${instance}:${end}Limit`, reading.units.length),
  );
  const limits =
    props.limitStiffness && lower !== undefined && upper !== undefined && lower < upper
      ? { range: [lower, upper], limited: true }
      : {};
  const rest = (props.restLength ?? 0) - (props.offset ?? 0);
  const spring =
    props.tendonEnabled === false
      ? {}
      : {
          stiffness: props.stiffness || undefined,
          damping: props.damping || undefined,
          springlength: [rest, rest],
          ...limits,
        };
  return withoutUndefined({
    name,
    source: root.source,
    type: 'fixed',
    path: readAxes(reading, root, instance),
    props,
    mujoco: ifAny(spring),
  });
}

/** Gives an `MjcTendon` the cfgs of the PhysX tendon that our writer made of it, and reads other fixed ones whole. */
export function readPhysxTendons(reading: Reading, written: ReadonlyMap<Prim, Tendon>): void {
  const twins = new Map([...written].map(([{ name }, tendon]) => [name, tendon]));
  const names = new UniqueNames(reading.asset.tendons.map(({ name }) => name));
  const parts = reading.prims.filter(({ composed }) =>
    composed.apiSchemas.some((name) => name.startsWith('PhysxTendon')),
  );
  for (const prim of parts) {
    for (const name of [...prim.composed.attributes.keys(), ...prim.composed.relationships.keys()]) {
      const [namespace, instance = ''] = name.split(':');
      // All the rest of such a tendon follows from its twin. The attachments after the first are numbered.
      if (namespace !== 'physxTendon' || !(twins.has(instance) || twins.has(instance.replace(/_\d+$/, '')))) continue;
      prim.attribute(name);
      prim.targets(name);
    }
  }
  reading.each(parts, (prim) => {
    for (const [schema, table] of [
      ['PhysxTendonAxisRootAPI', FIXED_TENDON],
      ['PhysxTendonAttachmentRootAPI', SPATIAL_TENDON],
    ] as const) {
      for (const instance of prim.instancesOf(schema)) {
        const twin = twins.get(instance);
        if (twin) twin.props = readProps(prim, table, reading.units, { instance });
        else if (table === FIXED_TENDON && reading.joints.has(prim))
          reading.asset.tendons.push(readFixedTendon(reading, prim, instance, names.claim(instance)));
        else reading.remark('warn', 'unsupported-feature', prim, `the PhysX tendon "${instance}" of % was left out`);
      }
    }
    return undefined;
  });
}
