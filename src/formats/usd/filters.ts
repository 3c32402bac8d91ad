import { masksAgree, type ColliderSet, type Shape } from '../../model/shape.js';
import { groupBy, lookUp, remember } from '../../support/collections.js';
import type { PrimBuilder } from '../../usd/build.js';
import { prefixed } from './mujoco/settings.js';
import { setNotes, type Stage } from './stage.js';

/** Writes which colliders may touch. USD can only forbid contacts, so contact pairs are holes left in each filter. */
export class Filters {
  private readonly onLink: Map<string | null, Shape[]>;
  private readonly named: Map<string, Shape[]>;
  private readonly partners = new Map<Shape, Set<Shape>>();
  private readonly forbidden = new Map<Shape, Set<Shape>>();

  constructor(
    private readonly stage: Stage,
    private readonly prims: ReadonlyMap<Shape, PrimBuilder>,
  ) {
    this.onLink = groupBy(prims.keys(), (shape) => shape.frame ?? shape.body);
    this.named = groupBy(prims.keys(), (shape) => shape.name);
  }

  write(): void {
    this.writeContactPairs();
    // Between colliders, not bodies, so that they mean the same after merging and when nested.
    for (const [first, second] of this.stage.asset.filteredPairs)
      this.forbid(this.members(first), this.members(second));
    this.openJoints();
    for (const [shape, others] of this.forbidden) {
      lookUp(this.prims, shape).apply('PhysicsFilteredPairsAPI').relate('physics:filteredPairs', this.pathsOf(others));
    }
    this.writeGroups();
  }

  private members(set: ColliderSet): Shape[] {
    return ('link' in set ? this.onLink.get(set.link) : this.named.get(set.shape)) ?? [];
  }

  private pathsOf(shapes: Iterable<Shape>): string[] {
    return [...shapes].map((shape) => lookUp(this.prims, shape).path);
  }

  private arePaired(first: Shape, second: Shape): boolean {
    return this.partners.get(first)?.has(second) ?? false;
  }

  private isForbidden(first: Shape, second: Shape): boolean {
    return Boolean(this.forbidden.get(first)?.has(second) || this.forbidden.get(second)?.has(first));
  }

  private forbid(firsts: readonly Shape[], seconds: readonly Shape[]): void {
    for (const first of firsts) {
      for (const second of seconds) {
        if (first.body === second.body || !masksAgree(first, second) || this.arePaired(first, second)) continue;
        if (!this.isForbidden(first, second)) remember(this.forbidden, first, () => new Set()).add(second);
      }
    }
  }

  private writeContactPairs(): void {
    const { stage } = this;
    for (const { name, shapes, mujoco, source } of stage.asset.contactPairs) {
      const [first, second] = shapes.map((shape) => this.members({ shape }).at(0));
      if (!first || !second) continue;
      remember(this.partners, first, () => new Set()).add(second);
      remember(this.partners, second, () => new Set()).add(first);
      const [geom1, geom2] = this.pathsOf([first, second]);
      const prim = stage.addItem(stage.scope('contact_pairs'), 'Scope', name, 'pair');
      setNotes(prim, { notes: prefixed('mjc:', { ...mujoco, geom1, geom2 }) });
      const subject = `"${shapes[0]}" and "${shapes[1]}"`;
      if (first.body === second.body) {
        stage.diagnostics.warn('not-representable', `${subject} are on one body, so they cannot touch`, source);
      } else if (mujoco) {
        const message = `${subject} may touch, but with their own settings; those of the pair are in its customData`;
        stage.diagnostics.info('kept-as-data', message, source);
      }
    }
  }

  /**
   * A joint filters its two bodies as a whole. It is opened only if something across it may touch, since PhysX
   * complains of each open one.
   */
  private openJoints(): void {
    const onBody = groupBy(this.prims.keys(), ({ body }) => body);
    for (const { name, parent, child, collide, closesLoop, source } of this.stage.asset.joints) {
      const prim = this.stage.joints.get(name);
      if (!prim || (!collide && this.partners.size === 0)) continue;
      const [above = [], below = []] = [onBody.get(parent), onBody.get(child)];
      const mayTouch = (first: Shape, second: Shape): boolean =>
        this.arePaired(first, second) ||
        (collide === true && masksAgree(first, second) && !this.isForbidden(first, second));
      if ((parent === null && !closesLoop) || !above.some((one) => below.some((other) => mayTouch(one, other))))
        continue;
      prim.set('bool', 'physics:collisionEnabled', true);
      if (!collide) this.forbid(above, below);
      if (closesLoop) continue;
      const message = `the two links of joint "${name}" may touch, but in PhysX two that share a joint never do`;
      this.stage.diagnostics.info('engine-specific', message, source);
    }
  }

  /** One group for each mask, and one for each collider that a pair lets touch against its mask. */
  private writeGroups(): void {
    const { stage } = this;
    const maskName = ({ collider }: Shape): string =>
      `type_${(collider?.mask?.type ?? 1) >>> 0}_affinity_${(collider?.mask?.affinity ?? 1) >>> 0}`;
    const standsAlone = (shape: Shape): boolean =>
      [...(this.partners.get(shape) ?? [])].some((other) => !masksAgree(shape, other));
    const classes = [...groupBy(this.prims.keys(), (shape) => (standsAlone(shape) ? shape : maskName(shape))).values()];
    const areApart = ([first]: Shape[], [second]: Shape[]): boolean =>
      !masksAgree(first, second) && !this.arePaired(first, second);

    const groups = new Map<Shape[], PrimBuilder>();
    for (const members of classes.filter((one) => classes.some((other) => areApart(one, other)))) {
      const name = standsAlone(members[0]) ? members[0].name : maskName(members[0]);
      const prim = stage.addItem(stage.scope('collision_groups'), 'PhysicsCollisionGroup', '', name);
      groups.set(members, prim.relate('collection:colliders:includes', this.pathsOf(members)));
    }
    // Where no group bears the name of a mask, it still decides what the collider touches in another scene.
    for (const shape of classes.filter((members) => !groups.has(members) || standsAlone(members[0])).flat()) {
      const mask = shape.collider?.mask;
      if (mask)
        setNotes(lookUp(this.prims, shape), { notes: { 'mjc:contype': mask.type, 'mjc:conaffinity': mask.affinity } });
    }
    for (const [members, prim] of groups) {
      const apart = [...groups].filter(([others]) => areApart(members, others)).map(([, { path }]) => path);
      prim.relate('physics:filteredGroups', apart);
    }
  }
}
