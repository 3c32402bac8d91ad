// One asset in the scene.
import * as THREE from 'three';
import { diagonalOf } from '../../geometry/bounds.js';
import { compose, identityPose, type Pose } from '../../geometry/pose.js';
import { placedPoints } from '../../model/soft-placement.js';
import { deform } from '../../model/soft-skin.js';
import { lookUp, remember } from '../../support/collections.js';
import type { Part } from '../../support/diagnostics.js';
import { isGround, type Cloud, type Figure, type Patch, type Piece, type SoftPiece } from '../exhibit.js';
import { Looks, release } from './looks.js';
import { frameMarker, inertiaMarker, jointMarker, massMarker, placed } from './markers.js';

export const LAYERS = [
  'Visuals',
  'Colliders',
  'Frames',
  'Joint axes',
  'Centres of mass',
  'Inertia',
  'Wireframe',
  'Tetrahedra',
  'Particles',
] as const;

export type Layer = (typeof LAYERS)[number];

type Solid = THREE.Mesh<THREE.BufferGeometry, THREE.MeshStandardMaterial>;

/** A mesh that can be picked and highlighted. */
interface Member {
  solid: Solid;
  /** What a click on it selects, and then the other parts that it is of. */
  parts: Part[];
  body: string | null;
  /** Its own colour and emission. */
  colors: THREE.Color[];
}

export interface Picked {
  part: Part;
  body: string | null;
  point: THREE.Vector3;
}

const HIGHLIGHTS = [new THREE.Color(0.08, 0.3, 0.9), new THREE.Color(0.9, 0.35, 0.02)];
const GHOST = { color: 0xff9030, opacity: 0.45, transparent: true, depthWrite: false, side: THREE.DoubleSide };
/** So that it wins where it lies on what is beneath. */
const PROUD = { polygonOffset: true, polygonOffsetFactor: -1, polygonOffsetUnits: -2 };
/** Beyond this many, particles are dots and not balls. */
const MOST_BALLS = 50_000;

export class Puppet {
  readonly root = new THREE.Group();
  private readonly looks = new Looks();
  private readonly bodies = new Map<string | null, THREE.Object3D>([[null, this.root]]);
  private readonly layers = new Map<Layer, THREE.Object3D[]>();
  private readonly members: Member[] = [];
  private readonly soft: { piece: SoftPiece; solids: Solid[]; lines: THREE.LineSegments }[] = [];
  private hasMarkers = false;

  /** A ghost is laid over another asset, in one clear colour. */
  constructor(
    readonly figure: Figure,
    private readonly isGhost: boolean,
  ) {}

  /** Returns the names of the textures that cannot be shown. */
  async build(): Promise<string[]> {
    const { bodies, visuals, colliders, softBodies, clouds } = this.figure;
    const failed = this.isGhost
      ? []
      : await this.looks.load([...visuals, ...softBodies].flatMap(({ patches }) => patches));
    for (const { name } of bodies) this.root.add(remember(this.bodies, name, () => new THREE.Group()));
    for (const piece of visuals) this.addPiece('Visuals', piece);
    for (const piece of colliders) this.addPiece('Colliders', piece);
    for (const piece of softBodies) this.addSoftBody(piece);
    for (const cloud of clouds) this.addCloud(cloud);
    return failed;
  }

  private add(layer: Layer, body: string | null, object: THREE.Object3D): void {
    lookUp(this.bodies, body).add(object);
    remember(this.layers, layer, () => []).push(object);
  }

  private enlist<T extends Solid>(layer: Layer, body: string | null, parts: Part[], solid: T): T {
    solid.castShadow = solid.receiveShadow = !this.isGhost;
    this.members.push({ solid, parts, body, colors: [solid.material.color.clone(), solid.material.emissive.clone()] });
    this.add(layer, body, solid);
    return solid;
  }

  private solidOf(patch: Patch): Solid {
    const ghost = (): THREE.MeshStandardMaterial =>
      new THREE.MeshStandardMaterial({ ...GHOST, ...PROUD, flatShading: !patch.normals });
    return new THREE.Mesh(this.looks.geometry(patch), this.isGhost ? ghost() : this.looks.material(patch));
  }

  private addPiece(layer: Layer, piece: Piece): void {
    const { name, mesh, body, link, pose, scale, patches } = piece;
    const owners = [...new Set([link, body])].flatMap((owner): Part[] =>
      owner === null ? [] : [{ kind: 'link', name: owner }],
    );
    const parts: Part[] = [...owners, { kind: 'shape', name: name || mesh }, { kind: 'mesh', name: mesh }];
    for (const patch of patches) {
      const solid = this.enlist(layer, body, parts, placed(this.solidOf(patch), pose));
      solid.scale.fromArray(scale);
      if (layer === 'Colliders') Object.assign(solid.material, PROUD);
      if (!isGround(piece)) continue;
      solid.castShadow = false;
      solid.material.side = THREE.FrontSide;
    }
  }

  private addSoftBody(piece: SoftPiece): void {
    const parts: Part[] = [{ kind: 'soft body', name: piece.name }];
    const solids = piece.patches.map((patch) =>
      this.enlist('Visuals', null, parts, this.solidOf({ ...patch, normals: undefined })),
    );
    const geometry = new THREE.BufferGeometry().setIndex(new THREE.BufferAttribute(piece.edges, 1));
    const style = { color: 0x9fe8ff, transparent: true, opacity: 0.5, depthTest: false };
    const lines = new THREE.LineSegments(geometry, new THREE.LineBasicMaterial(style));
    this.add('Tetrahedra', null, lines);
    this.soft.push({ piece, solids, lines });
  }

  private addCloud({ name, body, pose, positions, radius, color: own = [0.6, 0.6, 0.6] }: Cloud): void {
    const [count, color] = [positions.length / 3, this.isGhost ? GHOST.color : new THREE.Color(...own)];
    if (count > MOST_BALLS) {
      const geometry = new THREE.BufferGeometry().setAttribute('position', new THREE.BufferAttribute(positions, 3));
      return this.add(
        'Particles',
        body,
        placed(new THREE.Points(geometry, new THREE.PointsMaterial({ color, size: 5 * radius })), pose),
      );
    }
    const material = new THREE.MeshStandardMaterial({ color, roughness: 1 });
    const balls = new THREE.InstancedMesh(new THREE.SphereGeometry(radius, 6, 4), material, count);
    for (let at = 0; at < count; at++)
      balls.instanceMatrix.array.set(positions.subarray(3 * at, 3 * at + 3), 16 * at + 12);
    this.enlist('Particles', body, [{ kind: 'particle set', name }], placed(balls, pose));
  }

  /** They are many, so they wait until they are wanted. */
  private addMarkers(): void {
    const { bodies, joints, frames, bounds } = this.figure;
    const size = (diagonalOf(bounds) || 1) / Math.max(14, 2 * Math.sqrt(bodies.length));
    const heaviest = bodies.reduce((most, { inertial }) => Math.max(most, inertial?.mass ?? 0), 0);
    for (const { name, inertial, intermediate } of bodies) {
      if (!intermediate) this.add('Frames', name, frameMarker(identityPose(), size));
      if (inertial) this.add('Centres of mass', name, massMarker(inertial, inertial.mass / heaviest, size));
      if (inertial) this.add('Inertia', name, inertiaMarker(inertial));
    }
    for (const { body, pose } of frames) this.add('Frames', body, frameMarker(pose, 0.6 * size));
    for (const joint of joints)
      if (joint.closesLoop || (joint.type !== 'fixed' && joint.type !== 'free'))
        this.add('Joint axes', joint.child, jointMarker(joint, size));
    this.hasMarkers = true;
  }

  show(shown: ReadonlySet<Layer>): void {
    const wantsMarkers = (['Frames', 'Joint axes', 'Centres of mass', 'Inertia'] as const).some((layer) =>
      shown.has(layer),
    );
    if (wantsMarkers && !this.hasMarkers && !this.isGhost) this.addMarkers();
    for (const [layer, objects] of this.layers) for (const object of objects) object.visible = shown.has(layer);
    for (const { solid } of this.members) solid.material.wireframe = shown.has('Wireframe');
    const isOverlaid = shown.has('Visuals') || this.isGhost;
    for (const { material } of (this.layers.get('Colliders') ?? []) as Solid[])
      Object.assign(material, {
        transparent: isOverlaid,
        opacity: isOverlaid ? 0.5 : 1,
        depthWrite: !isOverlaid,
        needsUpdate: true,
      });
  }

  /** Without `nodes`, soft bodies are at rest on their links. */
  pose(poses: ReadonlyMap<string, Pose>, nodes?: readonly Float64Array[]): void {
    for (const [name, pose] of poses) placed(lookUp(this.bodies, name), pose);
    this.soft.forEach(({ piece, solids, lines }, index) => {
      const rest = (): Float64Array =>
        placedPoints(piece.nodes, compose(poses.get(piece.body ?? '') ?? identityPose(), piece.pose));
      const places = nodes?.[index] ?? rest();
      const move = ({ geometry }: Solid | THREE.LineSegments, positions: Float32Array): void => {
        geometry.dispose();
        geometry.setAttribute('position', new THREE.BufferAttribute(positions, 3));
        geometry.boundingBox = geometry.boundingSphere = null;
      };
      solids.forEach((solid, at) => move(solid, deform(piece.patches[at].skin, places)));
      move(lines, Float32Array.from(places));
    });
  }

  private membersOf({ kind, name }: Part): Member[] {
    return this.members.filter(({ parts }) => parts.some((part) => part.kind === kind && part.name === name));
  }

  /** The first part is blue, and the second orange. */
  highlight(parts: readonly Part[]): void {
    for (const { solid, colors } of this.members) {
      solid.material.color.copy(colors[0]);
      solid.material.emissive.copy(colors[1]);
    }
    parts.forEach((part, index) => {
      for (const { solid } of this.membersOf(part)) {
        solid.material.color.copy(HIGHLIGHTS[index]);
        solid.material.emissive.copy(HIGHLIGHTS[index]).multiplyScalar(0.25);
      }
    });
  }

  /** Of all that moves, or of one part. Empty if nothing of it is drawn. */
  boxOf(part?: Part): THREE.Box3 {
    const members = part ? this.membersOf(part) : this.members.filter(({ parts }) => parts[0].kind !== 'shape');
    this.root.updateMatrixWorld();
    return members.reduce((box, { solid }) => box.expandByObject(solid), new THREE.Box3());
  }

  pick(caster: THREE.Raycaster): Picked | undefined {
    const members = new Map<THREE.Object3D, Member>(
      this.members.filter(({ solid }) => solid.visible).map((each) => [each.solid, each]),
    );
    const hit = caster.intersectObjects([...members.keys()], false).at(0);
    if (!hit) return undefined;
    const { parts, body } = lookUp(members, hit.object);
    return { part: parts[0], body, point: hit.point };
  }

  dispose(): void {
    release(this.root);
  }
}
