import { transformMass, type MassProperties } from '../../geometry/inertia.js';
import type { Asset } from '../../model/asset.js';
import { writeXml, xmlNode, type XmlNode } from '../../support/xml-writer.js';
import { DEFAULT_DENSITY, massFromShapes } from '../../transforms/mass-from-shapes.js';
import type { OutputFile, WriteContext } from '../format.js';
import { Losses } from '../losses.js';
import { contactNode } from './write/contact.js';
import { JointWriter, needsRateLimits } from './write/joints.js';
import { reportLosses } from './write/losses.js';
import { MaterialTable } from './write/materials.js';
import { MeshFolder } from './write/mesh-folder.js';
import { renameUnwritable } from './write/names.js';
import { originNode, withoutNoise } from './write/origin.js';
import { ShapeWriter } from './write/shapes.js';
import { LinkTree } from './write/tree.js';

function inertialNode({ mass, centerOfMass, inertia }: MassProperties): XmlNode {
  const [ixx, iyy, izz, ixy, ixz, iyz] = withoutNoise(inertia, Math.max(...inertia.map(Math.abs)));
  return xmlNode('inertial', {}, [
    originNode({ position: centerOfMass, rotation: [0, 0, 0, 1] }),
    xmlNode('mass', { value: mass }),
    xmlNode('inertia', { ixx, ixy, ixz, iyy, iyz, izz }),
  ]);
}

/** Writes URDF 1.0, or 1.2 for an asset with its limits. Meshes and textures go to `meshes/` beside it. */
export async function writeUrdf(source: Asset, context: WriteContext): Promise<OutputFile[]> {
  const { fileName, diagnostics } = context;
  const asset = massFromShapes(source, DEFAULT_DENSITY, diagnostics);
  const losses = new Losses('URDF', diagnostics);
  const isVersion12 = asset.joints.some(needsRateLimits);
  const tree = new LinkTree(asset, losses);
  const folder = new MeshFolder(context);
  const materials = new MaterialTable(folder, losses);
  const shapes = new ShapeWriter({ folder, materials, losses, hasCapsules: isVersion12 });
  const joints = new JointWriter(tree, losses, isVersion12);

  const elements = tree.links.flatMap((link) => [
    link.joint && joints.node(link.joint, link),
    xmlNode('link', { name: link.name }, [
      link.body?.inertial && inertialNode(transformMass(link.body.inertial, link.fromBody)),
      ...shapes.nodes(link.shapes),
      contactNode(link, losses),
    ]),
  ]);
  reportLosses(asset, losses);
  const attributes = { name: asset.name || 'robot', version: isVersion12 ? '1.2' : undefined };
  const robot = xmlNode('robot', attributes, [...materials.nodes, ...elements]);
  renameUnwritable(robot, diagnostics);
  return [{ path: fileName, bytes: writeXml(robot) }, ...(await folder.files())];
}
