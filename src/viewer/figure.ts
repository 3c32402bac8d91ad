// Turns an asset into triangles that a GPU takes.
import { gatherVertices } from '../formats/gltf/write/vertices.js';
import { Surfaces } from '../formats/surfaces.js';
import { boundsOf } from '../geometry/bounds.js';
import { embedPoints } from '../geometry/embed.js';
import type { Material, Texture } from '../model/appearance.js';
import type { Asset } from '../model/asset.js';
import { colliderShapes } from '../model/collider-shapes.js';
import type { SoftBody } from '../model/deformable.js';
import { drawnShapes, restShape } from '../model/drawn-shapes.js';
import { subjectPoints } from '../model/framing.js';
import { materialRuns, type Mesh } from '../model/mesh.js';
import { massOfParticles, spacingOf } from '../model/particles.js';
import { bodyPosesAt } from '../model/posing.js';
import { stateAt } from '../model/scene-state.js';
import type { Shape } from '../model/shape.js';
import { nodesPerElement, softMass } from '../model/soft-geometry.js';
import type { PoseOptions } from '../schemas/run-options.js';
import { groupBy, remember } from '../support/collections.js';
import { Diagnostics } from '../support/diagnostics.js';
import { postureFor, usualKeyframe } from '../transforms/posture.js';
import { withTintedFloors } from '../transforms/tinted-floors.js';
import type { Figure, Patch, Piece, SoftPiece } from './exhibit.js';

const SEGMENTS = 40;

/** JSON would first spell out every byte of a Buffer. */
function withPlainBytes(material: Material, views: Map<Uint8Array, Uint8Array>): Material {
  const plain = ({ image, ...rest }: Texture): Texture => {
    const { buffer, byteOffset, length } = image.bytes;
    return {
      ...rest,
      image: { ...image, bytes: remember(views, image.bytes, () => new Uint8Array(buffer, byteOffset, length)) },
    };
  };
  const textures = Object.entries(material.textures ?? {}).flatMap(([slot, texture]: [string, Texture | undefined]) =>
    texture ? [[slot, plain(texture)] as const] : [],
  );
  return { ...material, textures: Object.fromEntries(textures) };
}

function edgesOf(soft: SoftBody): Uint32Array {
  const [{ elements, nodes }, width] = [soft, nodesPerElement(soft)];
  const keys = new Set<number>();
  for (let first = 0; first < elements.length; first += width) {
    for (let one = first; one < first + width; one++)
      for (let other = first; other < first + width; other++)
        if (elements[one] < elements[other]) keys.add(elements[one] * nodes.length + elements[other]);
  }
  return Uint32Array.from([...keys].flatMap((key) => [Math.floor(key / nodes.length), key % nodes.length]));
}

class Carver {
  // What it would say is of files, and not of a view.
  private readonly surfaces = new Surfaces(new Diagnostics(), SEGMENTS);
  private readonly patches = new Map<Mesh, Patch[]>();
  private readonly views = new Map<Uint8Array, Uint8Array>();

  private patchesOf(mesh: Mesh): Patch[] {
    return remember(this.patches, mesh, () =>
      [...groupBy(materialRuns(mesh), ({ material }) => material)].map(([material, runs]) => ({
        ...gatherVertices(mesh, runs),
        material: material && withPlainBytes(material, this.views),
      })),
    );
  }

  piece(shape: Shape): Piece {
    const { name, body, frame, pose, geometry } = shape;
    const { mesh, scale } = this.surfaces.painted(shape);
    const { type } = geometry;
    return { name, mesh: mesh.name, body, link: frame ?? body, pose, scale, patches: this.patchesOf(mesh), type };
  }

  soft(soft: SoftBody): SoftPiece {
    const { name, body, pose, nodes, elements } = soft;
    const width = nodesPerElement(soft);
    const patches = this.piece(restShape(soft)).patches.map((patch) => ({
      ...patch,
      skin: { width, ...embedPoints(patch.positions, nodes, elements, width) },
    }));
    return {
      name,
      body,
      pose,
      nodes,
      patches,
      edges: edgesOf(soft),
      mass: softMass(soft),
      elementCount: elements.length / width,
    };
  }
}

export function figureOf(asset: Asset, file: string, options: PoseOptions): Figure {
  const { name, bodies, joints, frames, keyframes, shapes } = withTintedFloors(asset);
  const [carver, drawn, posture] = [new Carver(), drawnShapes({ shapes }), postureFor(asset, options)];
  const state = stateAt(asset, bodyPosesAt(asset, posture));
  const points = subjectPoints(asset, drawn, state);
  const origins = [0, 0, 0, ...state.bodyPoses.filter((_, at) => at % 7 < 3)];
  return {
    ...{ name, file, bodies, joints, frames, keyframes, posture },
    keyframe: options.keyframe ?? usualKeyframe(asset),
    visuals: drawn.map((shape) => carver.piece(shape)),
    colliders: colliderShapes(asset).map((shape) => carver.piece(shape)),
    softBodies: asset.softBodies.map((soft) => carver.soft(soft)),
    clouds: asset.particles.map((set) => ({
      ...{ name: set.name, body: set.body, pose: set.pose, positions: set.positions, color: set.color },
      radius: spacingOf(set) / 2,
      mass: massOfParticles(set),
    })),
    bounds: boundsOf(points.length > 0 ? points : origins),
  };
}
