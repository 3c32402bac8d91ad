import type { Setting, Settings } from '../../model/element.js';
import { isAxisJoint } from '../../model/joint.js';
import type { Tendon } from '../../model/mechanism.js';
import { mechanisms, walkTree } from '../../model/tree.js';
import { UniqueNames } from '../../support/collections.js';
import { fixedTendon } from './physx-fixed-tendon.js';
import { spatialTendon } from './physx-spatial-tendon.js';
import type { Route, TendonContext, TendonSpring } from './physx-tendon-route.js';
import type { Stage } from './stage.js';

const MUJOCO_ONLY = ['armature', 'frictionloss'];

const numbersOf = (setting: Setting | undefined): number[] => [setting ?? []].flat().map(Number);

function contextOf(stage: Stage): TendonContext {
  const nodes = walkTree(stage.asset);
  const articulations = mechanisms(nodes).filter((members) =>
    members.some(({ body, joint }) => {
      const prims = [stage.links.get(body.name), joint && stage.joints.get(joint.name)];
      return prims.some((prim) => prim && stage.articulationRoots.has(prim));
    }),
  );
  const springPose = stage.asset.joints
    .filter(isAxisJoint)
    .map(({ name, spring, mujoco, reference = 0 }): [string, number] => [
      name,
      spring?.restPosition ?? Number(mujoco?.springref ?? 0) - reference,
    ]);
  return {
    stage,
    nodes,
    articulationOf: new Map(articulations.flatMap((members) => members.map(({ body }) => [body.name, members]))),
    springPose: new Map(springPose),
    instances: new UniqueNames(),
  };
}

/** What the source says of the spring and the limits, with a sentence for each thing that PhysX cannot do. */
function springOf({ props = {} }: Tendon, settings: Settings, route: Route): TendonSpring & { losses: string[] } {
  const [stiffness, damping] = [numbersOf(settings.stiffness), numbersOf(settings.damping)];
  const [slack = -1, taut = slack] = numbersOf(settings.springlength);
  const range = settings.limited === false ? [] : numbersOf(settings.range);
  const losses = [
    stiffness[0] > 0 && slack !== taut && !('restLength' in props) && 'it rests only at the middle of its springlength',
    [...stiffness.slice(1), ...damping.slice(1)].some(Boolean) && 'its spring and damper are linear',
    range.length > 0 && !('limitStiffness' in props) && 'its range does not hold without a limitStiffness',
    range.length === 0 && Boolean(props.limitStiffness) && 'it has no range, so limitStiffness was left out',
    ...MUJOCO_ONLY.map((key) => Boolean(settings[key]) && `it has no ${key}`),
  ];
  return {
    values: {
      stiffness: stiffness.at(0),
      damping: damping.at(0),
      ...props,
      // PhysX complains of one that has no limits.
      ...(range.length === 0 && { limitStiffness: undefined }),
    },
    restLength: slack === -1 && taut === -1 ? route.naturalLength : (slack + taut) / 2,
    range,
    losses: [...route.losses, ...losses.filter((loss) => loss !== false)],
  };
}

/** Authors tendons that have cfgs as PhysX tendons too. Newton reads only their `MjcTendon`. */
export class PhysxTendons {
  private context?: TendonContext;

  constructor(private readonly stage: Stage) {}

  /** `settings` are the tendon's, with lengths as the stage counts them. */
  write(tendon: Tendon, settings: Settings, identifier: string): void {
    const { name, type, props = {}, source } = tendon;
    const { diagnostics } = this.stage;
    this.context ??= contextOf(this.stage);
    const route = (type === 'fixed' ? fixedTendon : spatialTendon)(this.context, tendon);
    if ('obstacle' in route) {
      const fields = Object.keys(props).join(', ');
      const message = `tendon "${name}" ${route.obstacle}, so PhysX has no such tendon, and no use for its ${fields}`;
      const hint = route.hint ?? "MuJoCo's solvers still apply it. Use overrides to give cfgs to other tendons alone.";
      diagnostics.warn('not-representable', message, source, hint);
      return;
    }
    const { losses, ...spring } = springOf(tendon, settings, route);
    route.write(this.context.instances.claim(identifier), spring);
    if (losses.length === 0) return;
    diagnostics.warn('not-representable', `tendon "${name}" differs in PhysX: ${losses.join('; ')}`, source);
  }
}
