import { boundsOf } from '../../geometry/bounds.js';
import type { Asset } from '../../model/asset.js';
import { drawnShapes } from '../../model/drawn-shapes.js';
import { nodesOf, trackOf, type Motion } from '../../model/scene-state.js';
import { deform, skinOf } from '../../model/soft-skin.js';
import { lookUp } from '../../support/collections.js';
import type { OutputFile, WriteContext } from '../format.js';
import { bindMaterial, setPreviewSurface } from './materials.js';
import { openOutput, type Output } from './output.js';
import { ShapeWriter } from './shapes.js';
import { setTransform, tidy } from './transform.js';

function animateSoftBodies({ stage, resources }: Output, asset: Asset, motion: Motion): void {
  asset.softBodies.forEach((soft, index) => {
    const skin = skinOf(soft);
    const frames = Array.from({ length: motion.worldCount }, (_, at) =>
      deform(skin, nodesOf(asset, motion, at, index)),
    );
    const prototype = resources.library.prototype(soft.name);
    const extents = frames.map(boundsOf).map(({ min, max }) => [...min, ...max]);
    resources.library
      .addMesh(prototype, 'mesh', skin.mesh, true)
      .animate('point3f[]', 'points', frames)
      .animate('float3[]', 'extent', extents);
    const prim = stage
      .addItem(stage.root, 'Xform', soft.name, 'soft_body')
      .reference(resources.libraryPath, prototype.path);
    if (!soft.appearance) return;
    const material = stage.addItem(stage.scope('Looks'), 'Material', soft.appearance.name, 'material');
    setPreviewSurface(material, soft.appearance, resources.texturePath);
    bindMaterial(prim, material);
  });
}

/** What is seen of an asset as it moves. It has no physics, which would take over when the stage is played. */
export function writeUsdMotion(asset: Asset, motion: Motion, context: WriteContext): OutputFile[] {
  // One layer, so that the samples of meshes share the clock of the rest.
  const output = openOutput({ ...asset, frames: [] }, { ...context, options: { singleFile: true } });
  const { stage, resources, finish } = output;
  asset.bodies.forEach(({ name, intermediate }, index) => {
    if (intermediate && !asset.shapes.some(({ body }) => body === name)) return;
    const track = trackOf(motion, index);
    const prim = stage.root.addReserved('Xform', stage.root.reserve(lookUp(stage.linkIdentifiers, name), 'link'), name);
    setTransform(prim, track[0], [1, 1, 1], true);
    const [positions, rotations] = (['position', 'rotation'] as const).map((key) =>
      track.map((pose) => tidy(pose[key])),
    );
    stage.links.set(
      name,
      prim.animate('double3', 'xformOp:translate', positions).animate('quatd', 'xformOp:orient', rotations),
    );
  });
  const shapes = new ShapeWriter(stage, resources);
  for (const { collider, frame, mujoco, ...shape } of drawnShapes({ shapes: asset.shapes }))
    shapes.write({ ...shape, visible: true });
  animateSoftBodies(output, asset, motion);
  const { frameRate, worldCount } = motion;
  return finish({
    startTimeCode: 0,
    endTimeCode: worldCount - 1,
    timeCodesPerSecond: frameRate,
    framesPerSecond: frameRate,
  });
}
