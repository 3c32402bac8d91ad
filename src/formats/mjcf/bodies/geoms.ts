import type { Collider, PhysicsMaterial, Shape } from '../../../model/shape.js';
import { remember, withoutUndefined } from '../../../support/collections.js';
import { fail } from '../../../support/diagnostics.js';
import { SOLIMP, SOLREF } from '../mechanism/settings.js';
import type { Spec } from '../spec.js';
import { choice, flag, locationOf, number, overlaid, text } from '../values.js';
import { describe, readOrStandIn, type BodyScope } from './scope.js';
import { checkContactDimensions, integer, mujocoSettings } from './settings.js';
import { GEOM_TYPES, readSolid, type GeomType, type Solid } from './solids.js';
import type { BodyNode, Placed } from './tree.js';

const LAST_VISIBLE_GROUP = 2;
const DEFAULTS = { group: 0, castshadow: true, fluidshape: 'none', fluidcoef: [0.5, 0.25, 1.5, 1, 1] };
const COLLIDER_DEFAULTS = {
  ...DEFAULTS,
  condim: 3,
  priority: 0,
  solmix: 1,
  solref: SOLREF,
  solimp: SOLIMP,
  adhesion: 0,
  surfacevel: [0, 0, 0, 0, 0, 0],
};
const GEOM_REFERENCES = ['geom', 'geom1', 'geom2', 'objname', 'refname'];

export interface Geom {
  spec: Spec;
  /** Absent if its mesh or height field is missing. */
  solid?: Solid;
  /** Absent too if it is discarded, in which case it still has mass. */
  shape?: Shape;
}

function namesIn(specs: readonly Spec[]): Set<string> {
  return new Set(specs.flatMap((spec) => GEOM_REFERENCES.flatMap((attribute) => text(spec, attribute) || [])));
}

function withoutMaterial(spec: Spec): Spec {
  const blank = { ...spec.layers[spec.layers.length - 1], attributes: new Map([['material', '']]) };
  return { ...spec, layers: [...spec.layers, blank] };
}

export class GeomReader {
  private readonly paired: Set<string>;
  private readonly referenced: Set<string>;
  private readonly surfaces = new Map<string, PhysicsMaterial>();

  constructor(private readonly scope: BodyScope) {
    const { contacts, sensors, tendons } = scope.document;
    this.paired = namesIn(contacts);
    this.referenced = namesIn([...sensors, ...tendons.flatMap(({ children }) => children)]);
  }

  read(node: BodyNode): Geom[] {
    return node
      .all('geom')
      .map(({ spec, frame }) =>
        readOrStandIn(spec, this.scope.diagnostics, (read) => this.readGeom(node, { spec: read, frame })),
      );
  }

  private readGeom(node: BodyNode, placed: Placed): Geom {
    const { spec } = placed;
    const { library, document, diagnostics } = this.scope;
    const type = choice(spec, 'type', GEOM_TYPES) ?? 'sphere';
    const solid = readSolid(this.scope, placed, type);
    this.check(node, spec, type, solid);
    if (!solid) return { spec };

    const collider = this.readCollider(spec, type, solid);
    if (!collider && document.compiler.discardVisual && !this.referenced.has(spec.name)) {
      const message = 'materials, and geoms that do not collide, were left out, as discardvisual asks';
      diagnostics.info(
        'ignored-element',
        message,
        { file: document.world.file },
        'Set discardvisual="false" to keep them.',
      );
      return { spec, solid };
    }
    const material = library.appearance(document.compiler.discardVisual ? withoutMaterial(spec) : spec, solid.geometry);
    const shape = withoutUndefined({
      name: spec.name,
      source: locationOf(spec),
      body: node.name,
      pose: solid.pose,
      geometry: solid.geometry,
      visible: integer(spec, 'group', 0) <= LAST_VISIBLE_GROUP && (material?.opacity ?? 1) > 0,
      material,
      collider,
      mujoco: mujocoSettings(spec, collider ? COLLIDER_DEFAULTS : DEFAULTS),
    });
    return { spec, solid, shape };
  }

  private check(node: BodyNode, spec: Spec, type: GeomType, solid: Solid | undefined): void {
    checkContactDimensions(spec);
    if (type === 'plane' && node.isDynamic) {
      const hint = 'Move it to the world or to a mocap body, or use a box.';
      fail('invalid-value', `${describe(spec)} is a plane on ${describe(node.spec)}, which moves`, spec, hint);
    }
    if (type === 'mesh' && flag(spec, 'shellinertia')) {
      const hint = 'Remove it, and set inertia="shell" on the <mesh>.';
      fail('invalid-value', `${describe(spec)} is a mesh, and has shellinertia`, spec, hint);
    }
    if (type === 'sdf') {
      const outcome = solid ? 'its mesh stands for it' : 'it was left out';
      const message = `${describe(spec)} is a signed distance field (sdf), which is not evaluated; ${outcome}`;
      this.scope.diagnostics.warn('unsupported-feature', message, spec, 'Use a mesh or primitives in its place.');
    }
  }

  private readCollider(spec: Spec, geomType: GeomType, { mesh }: Solid): Collider | undefined {
    const type = integer(spec, 'contype', 1);
    const affinity = integer(spec, 'conaffinity', 1);
    if (type === 0 && affinity === 0 && !this.paired.has(spec.name)) return undefined;
    const friction = overlaid(spec, 'friction', [1, 0.005, 0.0001]);
    const [sliding, torsionalFriction, rollingFriction] = friction;
    return withoutUndefined({
      material: remember(this.surfaces, friction.join(), () => ({
        name: 'surface',
        staticFriction: sliding,
        dynamicFriction: sliding,
        torsionalFriction,
        rollingFriction,
      })),
      approximation: geomType === 'sdf' ? geomType : undefined,
      maxHullVertices: mesh?.asset.maxHullVertices,
      margin: number(spec, 'margin') || undefined,
      gap: number(spec, 'gap') || undefined,
      mask: type === 1 && affinity === 1 ? undefined : { type, affinity },
    });
  }
}
