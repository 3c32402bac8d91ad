import { boundsOf } from '../geometry/bounds.js';
import type { Vec3 } from '../geometry/vector.js';
import type { Asset } from '../model/asset.js';
import type { SoftBody, SoftMaterial } from '../model/deformable.js';
import { elementVolumes, nodesPerElement, softMass, surfaceTriangles } from '../model/soft-geometry.js';
import { placedPoints, poseInAsset } from '../model/soft-placement.js';
import { angleRange, invertedElements } from '../model/soft-quality.js';
import { stableTimeStep } from '../model/soft-stability.js';

export interface SoftBodySummary {
  name: string;
  type: SoftBody['type'];
  /** What its pinned nodes are held to. Null for the world. */
  body: string | null;
  nodes: number;
  elements: number;
  surfaceTriangles: number;
  /** Of the visual mesh, if it has one. */
  visualTriangles: number | null;
  pinned: number;
  muscleGroups: number;
  /** In the asset's frame. */
  min: Vec3;
  max: Vec3;
  volume: number;
  mass: number;
  material: SoftMaterial;
  /** In degrees: dihedral angles of tetrahedra, and corners of triangles. */
  minAngle: number;
  maxAngle: number;
  /** Flat, inside out or overlapping. */
  invertedElements: number;
  /** In seconds, for an explicit solver. Null if nothing is elastic. */
  stableTimeStep: number | null;
}

export function summarizeSoftBody(asset: Asset, soft: SoftBody): SoftBodySummary {
  const { name, type, body, nodes, elements, visual, pinned, muscles, material } = soft;
  const [minAngle, maxAngle] = angleRange(soft);
  const step = stableTimeStep(soft);
  return {
    name,
    type,
    body,
    nodes: nodes.length / 3,
    elements: elements.length / nodesPerElement(soft),
    surfaceTriangles: surfaceTriangles(soft).length / 3,
    visualTriangles: visual ? visual.indices.length / 3 : null,
    pinned: pinned.length,
    muscleGroups: new Set(muscles?.groups).size,
    ...boundsOf(placedPoints(nodes, poseInAsset(asset, soft))),
    volume: elementVolumes(soft).reduce((sum, volume) => sum + volume, 0),
    mass: softMass(soft),
    material,
    minAngle,
    maxAngle,
    invertedElements: invertedElements(soft).length,
    stableTimeStep: Number.isFinite(step) ? step : null,
  };
}
