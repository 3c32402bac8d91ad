import { relativeTo, transformPoint, type Pose } from '../../geometry/pose.js';
import { principalAxes } from '../../geometry/principal-axes.js';
import { norm, subtract, type Vec3 } from '../../geometry/vector.js';
import type { Body, Site } from '../../model/asset.js';
import { forwardKinematics } from '../../model/kinematics.js';
import type { Tendon } from '../../model/mechanism.js';
import { SPATIAL_TENDON } from '../../schemas/cfg/joints.js';
import { byName, lookUp } from '../../support/collections.js';
import { checkOneArticulation, MOST_PARTS, setLimits } from './physx-tendon-route.js';
import type { Refusal, Route, TendonContext, TendonSpring } from './physx-tendon-route.js';
import { setProps } from './props.js';
import { tidy } from './transform.js';

type BodySite = Site & { body: string };

function lengthThrough(sites: readonly BodySite[], poses: ReadonlyMap<string, Pose>): number {
  const points = sites.map(({ body, pose }) => transformPoint(lookUp(poses, body), pose.position));
  return points.slice(1).reduce((sum, point, index) => sum + norm(subtract(point, points[index])), 0);
}

/** PhysX measures an attachment from its link's centre of mass, along the principal axes. */
function inMassFrame({ inertial }: Body, pose: Pose): Vec3 {
  if (!inertial) return pose.position;
  const { rotation } = principalAxes(inertial.inertia);
  return relativeTo({ position: inertial.centerOfMass, rotation }, pose).position;
}

function writeAttachments(context: TendonContext, sites: BodySite[], root: string, spring: TendonSpring): void {
  const links = sites.map(({ body }) => lookUp(context.stage.links, body));
  const instances = sites.map((_, index) => (index === 0 ? root : context.instances.claim(`${root}_${index}`)));
  const last = sites.length - 1;
  const bodyNamed = byName(context.stage.asset.bodies);
  sites.forEach(({ body, pose }, index) => {
    const key = (name: string): string => `physxTendon:${instances[index]}:${name}`;
    const role = index === 0 ? 'Root' : index === last ? 'Leaf' : '';
    links[index]
      .apply(`PhysxTendonAttachment${role}API:${instances[index]}`)
      .set('point3f', key('localPos'), tidy(inMassFrame(lookUp(bodyNamed, body), pose)));
    if (index === 0) return;
    links[index]
      .setUniform('token', key('parentAttachment'), instances[index - 1])
      .relate(key('parentLink'), [links[index - 1].path]);
  });
  setProps(links[0], SPATIAL_TENDON, spring.values, { instance: root });
  links[last].set('float', `physxTendon:${instances[last]}:restLength`, spring.restLength);
  setLimits(links[last], instances[last], spring.range);
}

/** PhysX pulls only on a tendon's two ends, so each end is the site at which the tendon leaves its link. */
export function spatialTendon(context: TendonContext, { path }: Tendon): Route | Refusal {
  if (path.some(({ type }) => type === 'wrap')) return { obstacle: 'wraps around a shape' };
  // PhysX's branches are springs of their own, while a pulley's share one length and one tension.
  if (path.some(({ type }) => type === 'pulley')) return { obstacle: 'has a pulley' };
  const { asset } = context.stage;
  const siteNamed = byName(asset.sites);
  const all = path.flatMap((step) => (step.type === 'site' ? lookUp(siteNamed, step.site) : []));
  const sites = all.filter((site): site is BodySite => site.body !== null);
  if (sites.length < all.length) return { obstacle: 'runs through a site on the world' };
  const bodies = sites.map(({ body }) => body);
  const refusal = checkOneArticulation(context, bodies);
  if (refusal) return refusal;
  if (new Set(bodies).size < 2) return { obstacle: 'stays on one link' };

  const first = bodies.findIndex((body) => body !== bodies[0]) - 1;
  const last = bodies.findLastIndex((body) => body !== bodies.at(-1)) + 1;
  const free = sites.slice(first, last + 1);
  if (free.length > MOST_PARTS) return { obstacle: `runs through more than ${MOST_PARTS} sites` };
  const poses = forwardKinematics(asset, context.springPose);
  const naturalLength = lengthThrough(sites, poses);
  const cut = naturalLength - lengthThrough(free, poses);
  return {
    naturalLength,
    losses: free.length > 2 ? ['it pulls on its ends, and not on the sites between them'] : [],
    write: (instance, { values, restLength, range }) =>
      writeAttachments(context, free, instance, {
        values,
        // A negative one would ask for the length as modelled.
        restLength: Math.max(restLength - cut, 0),
        range: range.map((length) => length - cut),
      }),
  };
}
