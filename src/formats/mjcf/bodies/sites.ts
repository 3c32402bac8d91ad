import type { Site } from '../../../model/asset.js';
import { withoutUndefined } from '../../../support/collections.js';
import { choice, locationOf } from '../values.js';
import { readOrStandIn, type BodyScope } from './scope.js';
import { mujocoSettings } from './settings.js';
import { readSolid, SITE_TYPES } from './solids.js';
import type { BodyNode, Placed } from './tree.js';

function readSite(scope: BodyScope, node: BodyNode, placed: Placed): Site[] {
  const { spec } = placed;
  const solid = readSolid(scope, placed, choice(spec, 'type', SITE_TYPES) ?? 'sphere');
  if (!solid) return [];
  const { geometry, pose } = solid;
  const material = scope.library.appearance(spec, geometry);
  const mujoco = mujocoSettings(spec, { group: 0 });
  return [
    withoutUndefined({ name: spec.name, source: locationOf(spec), body: node.name, pose, geometry, material, mujoco }),
  ];
}

export function readSites(scope: BodyScope): Site[] {
  return scope.nodes.flatMap((node) =>
    node
      .all('site')
      .flatMap(({ spec, frame }) =>
        readOrStandIn(spec, scope.diagnostics, (read) => readSite(scope, node, { spec: read, frame })),
      ),
  );
}
