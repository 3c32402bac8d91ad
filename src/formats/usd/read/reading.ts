import { relativeTo, type Pose } from '../../../geometry/pose.js';
import { emptyAsset, type Asset, type Body, type Frame } from '../../../model/asset.js';
import type { Attached, Element, Settings } from '../../../model/element.js';
import type { Joint } from '../../../model/joint.js';
import type { Target, TargetType } from '../../../model/mechanism.js';
import type { Shape } from '../../../model/shape.js';
import { remember, withoutUndefined } from '../../../support/collections.js';
import type { DiagnosticCode, Diagnostics } from '../../../support/diagnostics.js';
import type { Subject } from '../../../transforms/repair/report.js';
import type { ComposedStage } from '../../../usd/compose/composed.js';
import type { ReadContext } from '../../format.js';
import { ShapeNames } from './names.js';
import { toSetting, type Prim } from './prim.js';
import { rigidPart } from './transforms.js';
import { isDefined, type Traversal } from './traverse.js';

/** The stage's units, in metres and kilograms. */
export interface Units {
  length: number;
  mass: number;
}

type Seat = Pick<Attached, 'body' | 'frame'>;

interface Remark {
  severity: 'warn' | 'info';
  code: DiagnosticCode;
  text: string;
  hint?: string;
}

/** One stage while it is being read: the asset so far, and which prim became what. */
export class Reading {
  readonly asset: Asset;
  readonly diagnostics: Diagnostics;
  readonly bodies = new Map<Prim, Body>();
  readonly frames = new Map<Prim, Frame>();
  readonly joints = new Map<Prim, Joint>();
  readonly shapes = new Map<Prim, Shape[]>();
  readonly shapeNames: ShapeNames;
  /** The parts of soft bodies, which are no links, frames or shapes. */
  readonly softPrims = new Set<Prim>();
  /** On the whole stage, since they often stand beside the robot. */
  readonly scenes: Prim[];
  /** Sites, cameras, tendons and actuators. */
  readonly others = new Map<Prim, Target>();
  /** Points, and the prims that give them a body or a PhysX system. */
  readonly particlePrims = new Set<Prim>();
  particleCount = 0;
  private readonly remarks = new Map<string, Remark & { prims: Set<Prim> }>();

  constructor(
    name: string,
    readonly stage: ComposedStage,
    readonly traversal: Traversal,
    /** Those to be read, parents first. */
    readonly prims: readonly Prim[],
    readonly units: Units,
    readonly context: ReadContext,
  ) {
    this.asset = emptyAsset(name);
    this.diagnostics = context.diagnostics;
    this.scenes = traversal.all.filter((prim) => prim.type === 'PhysicsScene' && [...prim.lineage()].every(isDefined));
    this.shapeNames = new ShapeNames(this.asset);
  }

  primAt(path: string | undefined): Prim | undefined {
    return path === undefined ? undefined : this.traversal.primAt(path);
  }

  /** Reads each prim, and goes on after an error so that a run reports them all. */
  each<T>(prims: Iterable<Prim>, read: (prim: Prim) => T | undefined): T[] {
    return [...prims].map((prim) => this.diagnostics.attempt(() => read(prim))).filter((item) => item !== undefined);
  }

  /** The body and the frame that carry a prim. */
  seatOf(prim: Prim): Seat {
    const body = prim.body && this.bodies.get(prim.body);
    for (const above of prim.lineage()) {
      if (above === prim.body) break;
      const frame = this.frames.get(above);
      if (frame) return { body: body?.name ?? null, frame: frame.name };
    }
    return { body: body?.name ?? null };
  }

  /** A pose in the asset's frame, as seen from the body that carries `prim`. */
  onBodyOf(prim: Prim, pose: Pose = rigidPart(prim.world)): Pose {
    const body = prim.body && this.bodies.get(prim.body);
    return body ? relativeTo(body.pose, pose) : pose;
  }

  /** What the prim at a path became. `wanted` decides for one that is both a body and a shape. */
  targetAt(path: string | undefined, wanted?: TargetType): Target | undefined {
    const prim = this.primAt(path);
    if (!prim) return undefined;
    const link = this.bodies.get(prim) ?? this.frames.get(prim);
    const shape = this.shapes.get(prim)?.at(-1);
    const joint = this.joints.get(prim);
    if (shape && (!link || wanted === 'shape')) return { type: 'shape', name: this.shapeNames.of(shape) };
    if (link) return { type: 'body', name: link.name };
    if (joint) return { type: 'joint', name: joint.name };
    return this.others.get(prim) ?? (prim.parent ? undefined : { type: 'body', name: 'world' });
  }

  /** A joint as the subject of a repair. */
  subjectOf({ path, source }: Prim): Subject {
    return { label: `joint <${path}>`, source, diagnostics: this.diagnostics };
  }

  /** Says one thing once, however many prims it is true of. `text` has `%` where they are named. */
  remark(severity: Remark['severity'], code: DiagnosticCode, prim: Prim, text: string, hint?: string): void {
    remember(this.remarks, text, () => ({ severity, code, text, hint, prims: new Set<Prim>() })).prims.add(prim);
  }

  reportRemarks(): void {
    for (const { severity, code, text, hint, prims } of this.remarks.values()) {
      const [first] = prims;
      const others = prims.size > 1 ? ` (likewise for ${prims.size - 1} more)` : '';
      this.diagnostics[severity](code, text.replace('%', () => `<${first.path}>`) + others, first.source, hint);
    }
  }
}

/** Undefined in place of an empty object. */
export function ifAny(settings: Partial<Settings>): Settings | undefined {
  const defined = withoutUndefined(settings) as Settings;
  return Object.keys(defined).length > 0 ? defined : undefined;
}

/** URDF's extras are in `customData` from our writer, and are attributes from others. */
export function elementOf(prim: Prim, name: string): Element {
  const notes = Object.fromEntries(Object.entries(prim.data('urdf')).map(([key, value]) => [`urdf:${key}`, value]));
  for (const [key, { value }] of prim.composed.attributes) {
    if (key.startsWith('urdf:') && key !== 'urdf:limit:effort' && value !== undefined) notes[key] = toSetting(value);
  }
  return withoutUndefined({ name, source: prim.source, notes: ifAny(notes) });
}
