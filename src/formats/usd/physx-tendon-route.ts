// What PhysX's two kinds of tendon share.
import type { Setting } from '../../model/element.js';
import type { TreeNode } from '../../model/tree.js';
import type { UniqueNames } from '../../support/collections.js';
import type { PrimBuilder } from '../../usd/build.js';
import type { Stage } from './stage.js';

/** Of a tendon's joints or attachments. PhysX keeps them in the bits of one word, and takes one for itself. */
export const MOST_PARTS = 63;

export interface TendonContext {
  stage: Stage;
  nodes: readonly TreeNode[];
  /** By body name. A body that is in no articulation is absent. */
  articulationOf: ReadonlyMap<string, readonly TreeNode[]>;
  /** The joint positions at which a tendon without a `springlength` is at rest. */
  springPose: ReadonlyMap<string, number>;
  /** Of the tendon schemas, which all share one namespace. */
  instances: UniqueNames;
}

export interface TendonSpring {
  /** For the fields of its cfg table. */
  values: Partial<Record<string, Setting>>;
  restLength: number;
  /** Empty without limits. */
  range: number[];
}

/** How a tendon runs in PhysX. */
export interface Route {
  /** Its length in the spring pose. */
  naturalLength: number;
  /** How it differs from the source's. */
  losses: string[];
  write(instance: string, spring: TendonSpring): void;
}

/** Why PhysX cannot hold a tendon. Reads on from its name. */
export interface Refusal {
  obstacle: string;
  hint?: string;
}

export function checkOneArticulation({ articulationOf }: TendonContext, bodies: string[]): Refusal | undefined {
  const loose = bodies.find((body) => !articulationOf.has(body));
  if (loose !== undefined) return { obstacle: `pulls on "${loose}", which is in no articulation` };
  const articulations = new Set(bodies.map((body) => articulationOf.get(body)));
  return articulations.size > 1 ? { obstacle: 'spans several articulations' } : undefined;
}

export function setLimits(prim: PrimBuilder, instance: string, range: number[]): void {
  prim
    .set('float', `physxTendon:${instance}:lowerLimit`, range.at(0))
    .set('float', `physxTendon:${instance}:upperLimit`, range.at(1));
}
