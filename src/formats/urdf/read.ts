import { parse } from 'node:path';
import { identityPose } from '../../geometry/pose.js';
import { emptyAsset, type Asset, type Body, type Frame } from '../../model/asset.js';
import { checkStructure } from '../../model/check-structure.js';
import { forwardKinematics } from '../../model/kinematics.js';
import { byName, groupBy, lookUp, withoutUndefined } from '../../support/collections.js';
import { fail } from '../../support/diagnostics.js';
import { requiredAttribute } from '../../support/xml-values.js';
import { children, type XmlElement } from '../../support/xml.js';
import { repairMimics } from '../../transforms/repair/mimics.js';
import type { ReadContext } from '../format.js';
import { readDrakeFilters, readSurface } from './contact.js';
import { checkGltfOrientation } from './gltf-orientation.js';
import { reportIgnored } from './ignored.js';
import { readInertial } from './inertial.js';
import { readJoint } from './joint.js';
import { UrdfMaterials } from './materials.js';
import { dropBrokenMimics, limitMimicChains } from './mimics.js';
import { UrdfShapes } from './shapes.js';
import { locationOf, poseAttributes, takeAll, type UrdfScope } from './values.js';
import { anchorWorldLink, declareImpliedWorld } from './world.js';

function readMinorVersion(robot: XmlElement): number {
  const version = robot.attributes.get('version') ?? '1.0';
  const minor = /^\s*1\.([012])\s*$/.exec(version)?.[1];
  if (minor !== undefined) return Number(minor);
  fail('unsupported-format', `URDF version "${version}" is not known`, robot, 'Use 1.0, 1.1 or 1.2.');
}

async function readLinks(asset: Asset, scope: UrdfScope, context: ReadContext, robot: XmlElement): Promise<void> {
  const shapes = new UrdfShapes(scope, context, new UrdfMaterials(scope, context, robot));
  const gazebos = groupBy(children(robot, 'gazebo'), ({ attributes }) => attributes.get('reference'));
  for (const link of takeAll(scope, robot, 'link')) {
    const name = scope.diagnostics.attempt(() => requiredAttribute(link, 'name'));
    if (name === undefined) continue;
    const inertial = readInertial(scope, link);
    asset.bodies.push(withoutUndefined({ name, source: locationOf(link), pose: identityPose(), inertial }));
    const surface = readSurface(scope, link, name, gazebos.get(name) ?? []);
    for (const shape of await shapes.ofLink(link, name, surface)) asset.shapes.push(shape);
  }
  if (context.options.gltfUpAxis === undefined) checkGltfOrientation(asset.shapes, shapes.fromGltf, scope.diagnostics);
}

/** Returns whether every joint found its place. */
function readJoints(asset: Asset, scope: UrdfScope, robot: XmlElement): boolean {
  const bodies = byName(asset.bodies);
  const elements = takeAll(scope, robot, 'joint');
  for (const element of elements) {
    const joint = scope.diagnostics.attempt(() => readJoint(scope, element));
    if (!joint) continue;
    asset.joints.push(joint);
    const child = bodies.get(joint.child);
    if (child && /^\s*(true|1)\s*$/i.test(element.attributes.get('dont_collapse') ?? '')) child.keep = true;
  }
  return asset.joints.length === elements.length;
}

/** Drake's `<frame>`. */
function readFrames(scope: UrdfScope, robot: XmlElement): Frame[] {
  return takeAll(scope, robot, 'frame').flatMap(
    (element) =>
      scope.diagnostics.attempt(() => ({
        name: requiredAttribute(element, 'name'),
        source: locationOf(element),
        body: requiredAttribute(element, 'link'),
        pose: poseAttributes(scope, element),
      })) ?? [],
  );
}

function checkOneRoot({ bodies, joints }: Asset, scope: UrdfScope): void {
  const held = new Set(joints.map((joint) => joint.child));
  const parents = new Set(joints.map((joint) => joint.parent));
  const roots = [...byName(bodies).values()].filter(({ name }) => !held.has(name));
  const main: Body | undefined = roots.find(({ name }) => parents.has(name)) ?? roots.at(0);
  for (const stray of roots.filter((root) => root !== main)) {
    const message = `link "${stray.name}" is not joined to the root link "${main?.name ?? ''}"`;
    scope.diagnostics.error('invalid-tree', message, stray.source, 'Add a joint with it as the child, or remove it.');
  }
}

export async function readUrdf(robot: XmlElement, context: ReadContext): Promise<Asset> {
  const { diagnostics } = context;
  const { repair } = context.options;
  const scope: UrdfScope = { minorVersion: readMinorVersion(robot), repair, diagnostics, used: new Set() };
  const asset = emptyAsset(robot.attributes.get('name') || parse(robot.file).name);

  await readLinks(asset, scope, context, robot);
  if (asset.bodies.length === 0) fail('invalid-tree', 'the robot has no links', robot, 'Add a <link>.');
  const allPlaced = readJoints(asset, scope, robot);
  declareImpliedWorld(asset, diagnostics);
  asset.frames = readFrames(scope, robot);
  const links = new Set(asset.bodies.map(({ name }) => name));
  asset.filteredPairs = diagnostics.attempt(() => readDrakeFilters(scope, robot, links)) ?? [];
  limitMimicChains(asset);
  if (repair) asset.joints = repairMimics(asset, diagnostics).joints;
  dropBrokenMimics(asset, diagnostics);
  checkStructure(asset, diagnostics);
  // A joint that is broken leaves its child stranded, which needs no error of its own.
  if (allPlaced && asset.joints.every((joint) => links.has(joint.child))) checkOneRoot(asset, scope);
  diagnostics.throwIfErrors();
  reportIgnored(scope, robot);

  const poses = forwardKinematics(asset);
  for (const body of asset.bodies) body.pose = lookUp(poses, body.name);
  return anchorWorldLink(asset);
}
