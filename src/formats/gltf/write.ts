import type { GLTF } from '@gltf-transform/core';
import { relativeTo, type Pose } from '../../geometry/pose.js';
import type { Asset } from '../../model/asset.js';
import { drawnShapes } from '../../model/drawn-shapes.js';
import type { Attached } from '../../model/element.js';
import { walkTree } from '../../model/tree.js';
import { byName, lookUp, UniqueNames } from '../../support/collections.js';
import type { OutputFile, WriteContext } from '../format.js';
import { Losses } from '../losses.js';
import { Surfaces } from '../surfaces.js';
import { GlbBuilder } from './write/builder.js';
import { MaterialWriter } from './write/materials.js';
import { MeshWriter } from './write/meshes.js';
import { addCamera, addLight } from './write/optics.js';

export const Z_UP_TO_Y_UP = [-Math.SQRT1_2, 0, 0, Math.SQRT1_2];

export const unlessDefault = (values: number[], usual: number[]): number[] | undefined =>
  values.every((value, index) => Math.abs(value - usual[index]) < 1e-14) ? undefined : values;

export function transformOf({ position, rotation }: Pose): GLTF.INode {
  const length = Math.hypot(...rotation);
  const unit = rotation.map((value) => value / length);
  return { translation: unlessDefault(position, [0, 0, 0]), rotation: unlessDefault(unit, [0, 0, 0, 1]) };
}

/** Writes the asset as modelled. One root node turns it Y-up, so the nodes below keep the frames of their links. */
export function writeGlb(asset: Asset, { fileName, diagnostics }: WriteContext): OutputFile[] {
  const losses = new Losses('GLB', diagnostics);
  losses.physics(asset);
  const glb = new GlbBuilder();
  const names = new UniqueNames([...asset.bodies, ...asset.frames].map(({ name }) => name));
  const root: GLTF.INode = { name: names.claim(asset.name), rotation: Z_UP_TO_Y_UP };
  glb.add('scenes', { name: asset.name, nodes: [glb.add('nodes', root)] });

  const links = new Map<string | null, GLTF.INode>([[null, root]]);
  const addNode = (parent: string | null, name: string, pose: Pose, content?: GLTF.INode): GLTF.INode => {
    const node = { name: name || undefined, ...transformOf(pose), ...content };
    (lookUp(links, parent).children ??= []).push(glb.add('nodes', node));
    return node;
  };
  for (const { body, parent } of walkTree(asset)) {
    const pose = parent ? relativeTo(parent.body.pose, body.pose) : body.pose;
    links.set(body.name, addNode(parent?.body.name ?? null, body.name, pose));
  }
  for (const { name, body, pose } of asset.frames) links.set(name, addNode(body, name, pose));

  const frames = byName(asset.frames);
  // Many readers find nodes by name, and mix up two that share one.
  const attach = ({ name, source, body, frame, pose }: Attached, content?: GLTF.INode): void => {
    const unique = name && names.claim(name);
    if (unique !== name) diagnostics.info('name-changed', `"${name}" is taken, so one node is "${unique}"`, source);
    const seat = frame === undefined ? undefined : frames.get(frame);
    addNode(seat?.name ?? body, unique, seat ? relativeTo(seat.pose, pose) : pose, content);
  };
  const surfaces = new Surfaces(diagnostics);
  const meshes = new MeshWriter(glb, new MaterialWriter(glb, losses));
  for (const shape of drawnShapes(asset)) {
    const { mesh, scale } = surfaces.painted(shape);
    attach(shape, { mesh: meshes.indexOf(mesh), scale: unlessDefault(scale, [1, 1, 1]) });
  }
  for (const site of asset.sites) attach(site);
  for (const camera of asset.cameras) attach(camera, addCamera(glb, camera, losses));
  for (const light of asset.lights) {
    if (light.disabled) losses.element('disabled light', light);
    else attach(light, addLight(glb, light, losses));
  }
  return [{ path: fileName, bytes: glb.finish() }];
}
