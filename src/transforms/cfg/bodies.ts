import type { Asset, Body } from '../../model/asset.js';
import type { RigidBodyCfg } from '../../schemas/cfg/bodies.js';
import { withoutUndefined } from '../../support/collections.js';
import { withProps, type Selection, type Subjects } from './selection.js';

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

/** A massless link would become a frame, so one that an override names is kept. */
export function applyBodyCfgs(asset: Asset, selection: Selection): Asset {
  const subjects = bodiesOf(asset);
  const rigid = selection.resolve('rigidProps', subjects);
  const switches = selection.resolve('activateContactSensors', subjects);
  const sensors = selection.resolve('contactSensorProps', subjects);

  const bodies = asset.bodies.map((body) => {
    let changed = (rigid.get(body)?.values ?? []).reduce(withRigidCfg, body);
    const thresholds = sensors.get(body)?.values.flatMap(({ threshold }) => threshold ?? []) ?? [];
    const isSensor = switches.get(body)?.values.at(-1) ?? thresholds.length > 0;
    // A sleeping body reports nothing.
    if (isSensor)
      changed = { ...withRigidCfg(changed, { sleepThreshold: 0 }), contactThreshold: thresholds.at(-1) ?? 0 };
    const isAimed =
      rigid.get(body)?.isAimed || (isSensor && (switches.get(body)?.isAimed || sensors.get(body)?.isAimed));
    return isAimed ? { ...changed, keep: true } : changed;
  });
  return { ...asset, bodies };
}
