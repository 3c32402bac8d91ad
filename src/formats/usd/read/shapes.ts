import type { Matrix4 } from 'three/src/math/Matrix4.js';
import type { Material } from '../../../model/appearance.js';
import type { Shape } from '../../../model/shape.js';
import { lookUp, remember, withoutUndefined } from '../../../support/collections.js';
import { COLLIDER } from '../mujoco/extensions.js';
import { Appearance, UNDRESSED } from './appearance.js';
import type { Bindings } from './bindings.js';
import { colliderPrimOf, type Colliders } from './colliders.js';
import { GPRIMS, placeGeometry, readPrimitive, type Solid } from './gprims.js';
import { asTaggedTerrain } from './heightfields.js';
import { Meshes } from './meshes.js';
import { readSettings } from './mujoco/settings.js';
import { sourceName, uniqueNames } from './names.js';
import type { Prim } from './prim.js';
import { elementOf, ifAny, type Reading } from './reading.js';
import { readProjection, readStandIn } from './stand-ins.js';
import { matrixOf } from './transforms.js';

const isSite = (prim: Prim): boolean => prim.has('MjcSiteAPI') || prim.has('NewtonSiteAPI');
const isSoft = ({ composed }: Prim): boolean =>
  composed.apiSchemas.some((name) => /Deformable(Body|Sim|Surface)API|ParticleCloth/.test(name));

/** A mesh called `mesh` that is alone in its parent goes by that parent, which is how instances are laid out. */
function headOf(prim: Prim): Prim {
  const { parent } = prim;
  const isAlone = parent?.children.every((other) => other === prim || other.name === 'Looks');
  return parent && isAlone && prim.name === 'mesh' && parent !== prim.body ? parent : prim;
}

/** Equal for a visual and a collider that are one shape. */
function twinKey({ name, body, frame, pose, geometry }: Shape, ids: Map<unknown, number>): string {
  const [x, y, z, w] = pose.rotation.map((part) => (pose.rotation[3] < 0 ? -part : part));
  const outline =
    geometry.type === 'mesh'
      ? [remember(ids, geometry.mesh.indices, () => ids.size), geometry.scale]
      : { ...geometry, heights: 0 };
  return JSON.stringify(
    [name.replace(/_\d+$/, ''), body, frame, pose.position, x, y, z, w, outline],
    (_, value: unknown) => (typeof value === 'number' ? Math.round(value * 1e9) : value),
  );
}

class ShapeReader {
  readonly shapes = new Set<Shape>();
  private readonly appearance: Appearance;
  private readonly meshes: Meshes;
  private readonly meshIds = new Map<unknown, number>();
  private readonly visuals = new Map<string, Shape[]>();

  constructor(
    private readonly reading: Reading,
    bindings: Bindings,
    private readonly colliders: Colliders,
  ) {
    this.appearance = new Appearance(reading, bindings);
    this.meshes = new Meshes(reading);
  }

  async readSite(prim: Prim, name: string): Promise<void> {
    const solid = await this.solidOf(prim, true);
    if (!solid) return;
    const { geometry, pose, material } = solid;
    const mujoco = ifAny(readSettings(prim, { group: 'int' }));
    const site = { ...elementOf(prim, name), ...this.reading.seatOf(prim), pose, geometry, material, mujoco };
    this.reading.asset.sites.push(withoutUndefined(site));
    this.reading.others.set(prim, { type: 'site', name });
  }

  async readShape(prim: Prim): Promise<void> {
    const { reading } = this;
    const holder = [...prim.lineage()].some(isSoft) ? undefined : colliderPrimOf(prim);
    const visible = !prim.isHidden && (prim.purpose === 'default' || prim.purpose === 'render');
    const solid = await this.solidOf(prim, visible || !holder);
    if (!solid) return;
    const { geometry, pose, material, rounded } = holder ? asTaggedTerrain(reading, prim, solid) : solid;
    const head = headOf(prim);
    const { contype, conaffinity, ...settings } = {
      ...readSettings(head, COLLIDER),
      ...readSettings(holder ?? prim, COLLIDER),
    };
    const shape = withoutUndefined<Shape>({
      ...elementOf(head, sourceName(head)),
      ...reading.seatOf(prim),
      ...{ pose, geometry, visible, material, mujoco: ifAny(settings) },
    });
    if (!holder) {
      this.add([prim, head], shape);
      return;
    }
    if (holder !== prim)
      reading.remark(
        'info',
        'nonstandard',
        holder,
        '% is a collider but no gprim, so as in PhysX the gprims below it collide',
      );
    // MuJoCo reads a stretched sphere as the ellipsoid that it shows.
    if (!rounded || (geometry.type === 'ellipsoid' && holder.has('MjcCollisionAPI'))) {
      this.add([prim, head], { ...shape, collider: this.colliders.read(holder, prim, geometry) });
      return;
    }
    const text = '% is scaled unevenly, so as in UsdPhysics it collides with the largest of its radii';
    reading.remark('warn', 'collider-approximated', prim, text, 'Scale it evenly, or use a mesh.');
    if (visible) this.add([prim, head], shape);
    this.add([prim, head], {
      ...shape,
      geometry: rounded,
      visible: false,
      collider: this.colliders.read(holder, prim, rounded),
    });
  }

  /** A hidden collider joins the visual before it that has its name, place and outline. */
  private add(prims: readonly Prim[], shape: Shape): void {
    const twins = remember(this.visuals, twinKey(shape, this.meshIds), () => []);
    const twin = shape.collider && !shape.visible ? twins.pop() : undefined;
    if (twin)
      Object.assign(
        twin,
        withoutUndefined({ collider: shape.collider, mujoco: ifAny({ ...twin.mujoco, ...shape.mujoco }) }),
      );
    // Colliders keep their order, which is that of their contacts.
    this.shapes.delete(twin ?? shape);
    this.shapes.add(twin ?? shape);
    if (!shape.collider && shape.visible) twins.push(shape);
    for (const prim of new Set(prims)) remember(this.reading.shapes, prim, () => []).push(twin ?? shape);
  }

  private toBody(prim: Prim): Matrix4 {
    const body = prim.body && this.reading.bodies.get(prim.body);
    return body ? matrixOf(body.pose).invert().multiply(prim.world) : prim.world;
  }

  private async solidOf(prim: Prim, isDressed: boolean): Promise<(Solid & { material?: Material }) | undefined> {
    const { material, dressing } = isDressed
      ? await this.appearance.of(prim)
      : { material: undefined, dressing: UNDRESSED };
    const matrix = this.toBody(prim);
    const standIn = readStandIn(prim, headOf(prim), matrix);
    if (standIn) {
      const [own, projection] = [material ?? dressing.rest, readProjection(headOf(prim))];
      return { ...standIn, material: own && projection ? { ...own, projection } : own };
    }
    if (prim.type !== 'Mesh') return { ...readPrimitive(prim, matrix), material };
    const mesh = this.meshes.of(prim, dressing);
    if (mesh) return { ...placeGeometry({ type: 'mesh', mesh, scale: [1, 1, 1] }, matrix), material };
    this.reading.remark('warn', 'mesh-empty', prim, 'mesh % has no faces, and was left out', 'Export it again.');
    return undefined;
  }
}

/** Reads every gprim, as a shape or as a site. */
export async function readShapes(reading: Reading, bindings: Bindings, colliders: Colliders): Promise<void> {
  const reader = new ShapeReader(reading, bindings, colliders);
  const gprims = reading.prims.filter((prim) => GPRIMS.has(prim.type) && !reading.softPrims.has(prim));
  const siteNames = uniqueNames(gprims.filter(isSite), 'sites', reading.diagnostics);
  for (const prim of gprims) {
    await reading.diagnostics.attemptAsync(() =>
      isSite(prim) ? reader.readSite(prim, lookUp(siteNames, prim)) : reader.readShape(prim),
    );
  }
  reading.asset.shapes = [...reader.shapes];
}
