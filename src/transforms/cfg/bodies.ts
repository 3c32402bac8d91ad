import type { Asset, Body } from '../../model/asset.js';
import type { ContactSensorCfg, RigidBodyCfg } from '../../schemas/cfg/bodies.js';
import { withoutUndefined } from '../../support/collections.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import { withProps, type Resolved, type Selection, type Subjects } from './selection.js';

export function bodiesOf({ bodies }: Asset): Subjects<Body> {
  return { kind: 'body', items: bodies.filter(({ intermediate }) => !intermediate), namesOf: ({ name }) => [name] };
}

function withRigidCfg(body: Body, { kinematicEnabled, gravcomp, ...props }: RigidBodyCfg): Body {
  return withoutUndefined({
    ...body,
    kinematic: kinematicEnabled ?? body.kinematic,
    mujoco: gravcomp === undefined ? body.mujoco : { ...body.mujoco, gravcomp },
    props: withProps(body.props, props),
  });
}

function reportIdleJoints({ joints }: Asset, bodies: readonly Body[], diagnostics: Diagnostics): void {
  const disabled = new Set(bodies.filter(({ props }) => props?.rigidBodyEnabled === false).map(({ name }) => name));
  for (const { name, type, parent, child, source } of joints) {
    if (type === 'free' || !disabled.has(child) || (parent !== null && !disabled.has(parent))) continue;
    const message = `rigidBodyEnabled leaves joint "${name}" no body to move, which OpenUSD's validator calls an error`;
    diagnostics.warn('not-representable', message, source, 'To hold a robot still, set kinematicEnabled instead.');
  }
}

/** The threshold of a body's contact sensor, if it is to have one. */
export function sensorOf(toggle?: Resolved<boolean>, sensor?: Resolved<ContactSensorCfg>): number | undefined {
  const last = sensor?.values.flatMap(({ threshold }) => threshold ?? []).at(-1);
  // An override's threshold wins over the switch for the whole asset.
  const isAsked = last !== undefined && (!toggle || (sensor?.isAimed === true && !toggle.isAimed));
  return isAsked || toggle?.values.at(-1) === true ? (last ?? 0) : undefined;
}

/** A massless link would become a frame, so one that an override names is kept. */
export function applyBodyCfgs(asset: Asset, selection: Selection): Asset {
  const subjects = bodiesOf(asset);
  const rigid = selection.resolve('rigidProps', subjects);
  const switches = selection.resolve('activateContactSensors', subjects);
  const sensors = selection.resolve('contactSensorProps', subjects);

  const bodies = asset.bodies.map((body) => {
    let changed = (rigid.get(body)?.values ?? []).reduce(withRigidCfg, body);
    const toggle = switches.get(body);
    const contactThreshold = sensorOf(toggle, sensors.get(body));
    const isSensor = contactThreshold !== undefined;
    // A sleeping body reports nothing.
    if (isSensor) changed = { ...withRigidCfg(changed, { sleepThreshold: 0 }), contactThreshold };
    const isAimed = rigid.get(body)?.isAimed || (isSensor && (toggle?.isAimed || sensors.get(body)?.isAimed));
    return isAimed ? { ...changed, keep: true } : changed;
  });
  reportIdleJoints(asset, bodies, selection.diagnostics);
  return { ...asset, bodies };
}
