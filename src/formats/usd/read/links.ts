import type { Body } from '../../../model/asset.js';
import { CONTACT_SENSOR, MASS, RIGID_BODY } from '../../../schemas/cfg/bodies.js';
import { lookUp, UniqueNames, withoutUndefined } from '../../../support/collections.js';
import { GPRIMS } from './gprims.js';
import { uniqueNames } from './names.js';
import type { Prim } from './prim.js';
import { readProps } from './props.js';
import { elementOf, ifAny, type Reading } from './reading.js';
import { rigidPart } from './transforms.js';

const FOLDERS = ['visuals', 'collisions', 'sites'];

function readBody(reading: Reading, prim: Prim, name: string): Body {
  const { units } = reading;
  const {
    kinematicEnabled,
    gravcomp = prim.number('mjc:body:gravcomp'),
    ...props
  } = readProps(prim, RIGID_BODY, units);
  if (props.rigidBodyEnabled) delete props.rigidBodyEnabled;
  // It only says the same to PhysX.
  if (gravcomp === 1 && props.disableGravity) delete props.disableGravity;
  const { density } = readProps(prim, MASS, units);
  const { threshold = 1 } = readProps(prim, CONTACT_SENSOR, units);
  const data = Object.entries(prim.data('mjc')).filter(([key]) => !key.startsWith('joint:'));
  if (prim.world.determinant() === 0)
    prim.refuse('the transform', 'flattens a rigid body', 'Give it a scale that is not zero.');
  return withoutUndefined({
    ...elementOf(prim, name),
    pose: rigidPart(prim.world),
    kinematic: kinematicEnabled || undefined,
    intermediate: prim.mark('intermediate', 'boolean'),
    contactThreshold: prim.has('PhysxContactReportAPI') ? threshold : undefined,
    props: ifAny({ ...props, density: density || undefined }),
    mujoco: ifAny({ ...Object.fromEntries(data), gravcomp: gravcomp || undefined }),
  });
}

/** An Xform marks a place if it is more than a folder: it has no geometry but what a link keeps in scopes of its own. */
function findFrames({ prims, asset, softPrims }: Reading): Prim[] {
  const folders = new Set<Prim>();
  const markAbove = (start: Prim, stops: (prim: Prim) => boolean): void => {
    for (const prim of start.lineage()) {
      if (stops(prim)) return;
      folders.add(prim);
    }
  };
  for (const prim of prims) {
    if (GPRIMS.has(prim.type))
      markAbove(
        prim,
        (above) =>
          above === prim.body || (above.type === 'Scope' && FOLDERS.some((name) => above.name.startsWith(name))),
      );
    if (prim.body === prim && !prim.parent?.body) markAbove(prim, () => false);
    if (softPrims.has(prim)) markAbove(prim, (above) => above === prim.body && above !== prim);
  }
  const isFrame = (prim: Prim): boolean =>
    prim.type === 'Xform' &&
    prim.parent !== undefined &&
    prim.body !== prim &&
    !folders.has(prim) &&
    (!FOLDERS.includes(prim.name) || prim.children.some(({ type }) => type === 'Scope'));
  return asset.isProp ? [] : prims.filter(isFrame);
}

/** Reads the bodies, as yet without mass, and the frames. */
export function readLinks(reading: Reading): void {
  const bodies = reading.prims.filter((prim) => prim.body === prim && !reading.softPrims.has(prim));
  const frames = findFrames(reading);
  const names = uniqueNames(bodies, 'bodies', reading.diagnostics);
  // A frame never takes the name of a body.
  const taken = new UniqueNames(names.values());
  for (const [prim, name] of uniqueNames(frames, 'frames', reading.diagnostics)) names.set(prim, taken.claim(name));
  reading.each(bodies, (prim) => reading.bodies.set(prim, readBody(reading, prim, lookUp(names, prim))));
  for (const prim of frames) {
    const { body } = reading.seatOf(prim);
    reading.frames.set(prim, { ...elementOf(prim, lookUp(names, prim)), body, pose: reading.onBodyOf(prim) });
  }
  reading.asset.bodies = [...reading.bodies.values()];
  reading.asset.frames = [...reading.frames.values()];
}
