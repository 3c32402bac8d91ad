import type { GLTF } from '@gltf-transform/core';
import { boundsOf } from '../../geometry/bounds.js';
import type { Asset } from '../../model/asset.js';
import { drawnShapes, restShape } from '../../model/drawn-shapes.js';
import { materialRuns } from '../../model/mesh.js';
import { nodesOf, trackOf, type Motion } from '../../model/scene-state.js';
import { deform, skinOf } from '../../model/soft-skin.js';
import { lookUp, UniqueNames } from '../../support/collections.js';
import type { OutputFile, WriteContext } from '../format.js';
import { Losses } from '../losses.js';
import { Surfaces } from '../surfaces.js';
import { transformOf, unlessDefault, Z_UP_TO_Y_UP } from './write.js';
import { GlbBuilder } from './write/builder.js';
import { MaterialWriter } from './write/materials.js';
import { MeshWriter } from './write/meshes.js';
import { gatherVertices } from './write/vertices.js';

/** A soft body has a morph target for each key, and a weight for each target at each key. */
const MOST_MORPHS = 240;

class MotionWriter {
  private readonly glb = new GlbBuilder();
  private readonly animation: GLTF.IAnimation = { name: 'simulation', channels: [], samplers: [] };
  private readonly root: GLTF.INode;
  private readonly names: UniqueNames;
  private readonly surfaces: Surfaces;
  private readonly meshes: MeshWriter;

  constructor(
    private readonly asset: Asset,
    private readonly motion: Motion,
    { diagnostics }: WriteContext,
  ) {
    const { glb } = this;
    this.names = new UniqueNames(asset.bodies.map(({ name }) => name));
    this.root = { name: this.names.claim(asset.name), rotation: Z_UP_TO_Y_UP };
    glb.add('scenes', { name: asset.name, nodes: [glb.add('nodes', this.root)] });
    this.surfaces = new Surfaces(diagnostics);
    this.meshes = new MeshWriter(glb, new MaterialWriter(glb, new Losses('GLB', diagnostics)));
  }

  write(): Uint8Array {
    this.addBodies();
    this.asset.softBodies.forEach((_, index) => this.addSoftBody(index));
    if (this.animation.channels.length > 0) this.glb.add('animations', this.animation);
    return this.glb.finish();
  }

  private addNode(parent: GLTF.INode, node: GLTF.INode): number {
    const index = this.glb.add('nodes', node);
    (parent.children ??= []).push(index);
    return index;
  }

  private clock(frames: readonly number[]): number {
    const times = Float32Array.from(frames, (frame) => frame / this.motion.frameRate);
    return this.glb.addKeys(times, 1, { min: [times[0]], max: [times[times.length - 1]] });
  }

  private animate(node: number, path: GLTF.AnimationChannelTargetPath, input: number, output: number): void {
    const sampler = this.animation.samplers.push({ input, output }) - 1;
    this.animation.channels.push({ sampler, target: { node, path } });
  }

  private addBodies(): void {
    const { asset, motion, glb } = this;
    const links = new Map<string | null, GLTF.INode>([[null, this.root]]);
    let clock: number | undefined;
    asset.bodies.forEach(({ name, intermediate }, index) => {
      if (intermediate && !asset.shapes.some(({ body }) => body === name)) return;
      const track = trackOf(motion, index);
      links.set(name, { name, ...transformOf(track[0]) });
      const node = this.addNode(this.root, lookUp(links, name));
      clock ??= this.clock([...track.keys()]);
      this.animate(node, 'translation', clock, glb.addKeys(Float32Array.from(track.flatMap((at) => at.position)), 3));
      this.animate(node, 'rotation', clock, glb.addKeys(Float32Array.from(track.flatMap((at) => at.rotation)), 4));
    });
    for (const shape of drawnShapes({ shapes: asset.shapes })) {
      const { mesh, scale } = this.surfaces.painted(shape);
      const content = { mesh: this.meshes.indexOf(mesh), scale: unlessDefault(scale, [1, 1, 1]) };
      const name = shape.name ? this.names.claim(shape.name) : undefined;
      this.addNode(lookUp(links, shape.body), { name, ...transformOf(shape.pose), ...content });
    }
  }

  private addSoftBody(index: number): void {
    const { asset, motion, glb } = this;
    const soft = asset.softBodies[index];
    const skin = skinOf(soft);
    const count = Math.min(motion.worldCount, MOST_MORPHS);
    const frames = Array.from({ length: count }, (_, key) =>
      Math.round((key * (motion.worldCount - 1)) / (count - 1 || 1)),
    );
    const poses = frames.map((frame) => deform(skin, nodesOf(asset, motion, frame, index)));
    const { mesh } = this.surfaces.painted(restShape({ ...soft, visual: { ...skin.mesh, positions: poses[0] } }));
    const primitives = materialRuns(mesh).map(({ material, ...run }) => {
      const targets = poses.map((pose) => {
        const moves = gatherVertices({ ...mesh, positions: pose.map((value, at) => value - poses[0][at]) }, [
          run,
        ]).positions;
        return { POSITION: glb.addVectors(moves, 3, boundsOf(moves)) };
      });
      // A normal map needs tangents, which would not follow.
      const plain = material?.textures?.normal
        ? { ...material, textures: { ...material.textures, normal: undefined } }
        : material;
      return { ...this.meshes.primitive(mesh, [run], plain), targets };
    });
    const node = this.addNode(this.root, {
      name: this.names.claim(soft.name),
      mesh: glb.add('meshes', { primitives }),
    });
    const weights = new Float32Array(count * count).map((_, at) => Number(at % (count + 1) === 0));
    this.animate(node, 'weights', this.clock(frames), glb.addKeys(weights, 1));
  }
}

/** What is seen of an asset as it moves, with every body under the root. */
export function writeGlbMotion(asset: Asset, motion: Motion, context: WriteContext): OutputFile[] {
  return [{ path: context.fileName, bytes: new MotionWriter(asset, motion, context).write() }];
}
