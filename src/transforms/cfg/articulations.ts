import type { Asset, Body } from '../../model/asset.js';
import { mechanisms, walkTree, type TreeNode } from '../../model/tree.js';
import type { ArticulationCfg } from '../../schemas/cfg/bodies.js';
import { groupBy, withoutUndefined } from '../../support/collections.js';
import { fixBases } from '../fix-base.js';
import { withProps, type Selection } from './selection.js';

/** PhysX and Newton each have a switch, and one that is not given follows the other. */
export function withBothSelfCollisions(cfg: ArticulationCfg): ArticulationCfg {
  const { enabledSelfCollisions: physx, selfCollisionEnabled: newton } = cfg;
  return withoutUndefined({ ...cfg, enabledSelfCollisions: physx ?? newton, selfCollisionEnabled: newton ?? physx });
}

export function applyArticulationCfgs(source: Asset, selection: Selection): Asset {
  const all = mechanisms(walkTree(source));
  const robots = all.filter((nodes) => nodes.some(({ joint }) => joint && !['fixed', 'free'].includes(joint.type)));
  const framesOn = groupBy(source.frames, ({ body }) => body);
  const cfgs = selection.merged<'articulationProps', TreeNode[]>('articulationProps', {
    kind: 'robot',
    items: robots.length > 0 ? robots : all,
    namesOf: (nodes) =>
      nodes.flatMap(({ body, joint }) => [body, joint, ...(framesOn.get(body.name) ?? [])].map((item) => item?.name)),
  });

  let asset = source;
  const roots = new Map<string, Body['articulationProps']>();
  for (const [[root], { fixRootLink, ...props }] of cfgs) {
    if (fixRootLink !== undefined && !root.parent) asset = fixBases(asset, [root], fixRootLink);
    roots.set(root.body.name, withProps(root.body.articulationProps, withBothSelfCollisions(props)));
  }
  const bodies = asset.bodies.map((body) => {
    const articulationProps = roots.get(body.name);
    return articulationProps ? { ...body, articulationProps } : body;
  });
  return { ...asset, bodies };
}
