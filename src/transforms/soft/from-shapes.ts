import { Matrix4 } from 'three/src/math/Matrix4.js';
import { Quaternion } from 'three/src/math/Quaternion.js';
import { Vector3 } from 'three/src/math/Vector3.js';
import { compose, identityPose, relativeTo } from '../../geometry/pose.js';
import { transformMesh } from '../../geometry/transform-mesh.js';
import { mapAttached, type Asset, type Body, type Frame } from '../../model/asset.js';
import type { SoftBody } from '../../model/deformable.js';
import { drawnShapes } from '../../model/drawn-shapes.js';
import { joinMeshes } from '../../model/join-meshes.js';
import { materialRuns, type Mesh } from '../../model/mesh.js';
import { asTexturedMesh } from '../../model/shape-mesh.js';
import { isGround, type Shape } from '../../model/shape.js';
import { withoutUndefined } from '../../support/collections.js';
import { fail, type Diagnostics } from '../../support/diagnostics.js';
import { dropDangling } from '../drop-dangling.js';

/** The one object of an asset, taken out of it. */
export interface LoneObject {
  object: Pick<SoftBody, 'name' | 'source' | 'body' | 'pose' | 'appearance'> & { visual: Mesh };
  /** If it was a rigid body that had one. */
  mass?: number;
  rest: Asset;
}

/** For messages: the option that takes the object, and what it makes of it. */
interface Wording {
  option: string;
  kind: string;
  /** How that is held in place. */
  holdHint?: string;
}

const SOFT: Wording = { option: 'deformable', kind: 'soft body', holdHint: 'Hold it with --pin.' };

function bakeShape({ geometry, material, pose }: Shape, paints: boolean): Mesh {
  const { mesh, scale } = asTexturedMesh(geometry, material);
  const { position, rotation } = pose;
  const matrix = new Matrix4().compose(new Vector3(...position), new Quaternion(...rotation), new Vector3(...scale));
  const parts = paints && material ? materialRuns(mesh).map((run) => ({ material, ...run })) : mesh.parts;
  return transformMesh({ ...mesh, parts }, matrix);
}

function requireOneObject({ name, bodies, joints }: Asset, { option }: Wording): void {
  const joint = joints.find(({ type }) => type !== 'free' && type !== 'fixed');
  if (bodies.length <= 1 && !joint) return;
  const reason = bodies.length > 1 ? `${bodies.length} links` : `the joint "${joint?.name}"`;
  const hint = 'Convert the mesh of one link, or pick one object with --root-path or --ignore-name.';
  fail('invalid-option', `option ${option} needs one object, but "${name}" has ${reason}`, undefined, hint);
}

/** What rode on the body stays where it is, in the world. */
function dissolve(asset: Asset, body: Body, diagnostics: Diagnostics, { kind, holdHint }: Wording): Asset {
  const release = <T extends Frame>(item: T): T =>
    item.body === null ? item : { ...item, body: null, pose: compose(body.pose, item.pose) };
  const frames = asset.frames.map(release);
  const message = `link "${body.name}" is a ${kind} now, and has lost its colliders, its inertia and its joint`;
  if (asset.joints.some(({ type }) => type === 'fixed')) {
    diagnostics.warn('left-out', `${message}, which held it to the world`, body.source, holdHint);
  } else {
    diagnostics.info('left-out', message, body.source);
  }
  const riders = [asset.frames, asset.sites, asset.cameras, asset.lights].flat().filter((item) => item.body !== null);
  for (const { name, source } of riders) {
    diagnostics.warn('not-representable', `"${name}" cannot ride on a ${kind}, and stays where it is`, source);
  }
  return { ...mapAttached(asset, release), frames, bodies: [], joints: [] };
}

/** The shapes of the only body, or without a body all shapes but the ground, as one mesh. */
export function takeLoneObject(asset: Asset, diagnostics: Diagnostics, wording = SOFT): LoneObject {
  const { option, kind } = wording;
  requireOneObject(asset, wording);
  const body = asset.bodies.at(0);
  const own = new Set(asset.shapes.filter((shape) => shape.body === (body?.name ?? null) && !isGround(shape)));
  const shapes = drawnShapes({ shapes: [...own] });
  const name = body?.name ?? asset.name;
  if (shapes.length === 0) {
    fail('invalid-option', `option ${option} needs a shape, but "${name}" has none`, body?.source, 'Give it a mesh.');
  }
  if (shapes.length > 1) {
    const message = `the ${shapes.length} shapes of "${name}" were joined into one ${kind}`;
    diagnostics.info('mesh-repaired', message, shapes[0].source, 'Leave some out with --ignore-name.');
  }

  // Nodes stay in the frame of the first shape, where a mesh is most exact and most likely square to the axes.
  const [{ pose, material, source }] = shapes;
  const isOneColour = shapes.every((shape) => shape.material === material);
  const meshes = shapes.map((shape) =>
    bakeShape({ ...shape, pose: shape.pose === pose ? identityPose() : relativeTo(pose, shape.pose) }, !isOneColour),
  );
  const without = { ...asset, shapes: asset.shapes.filter((shape) => !own.has(shape)) };
  return {
    object: withoutUndefined({
      name,
      source: body?.source ?? source,
      body: null,
      pose: body ? compose(body.pose, pose) : pose,
      visual: meshes.length === 1 ? meshes[0] : joinMeshes(name, meshes),
      appearance: isOneColour ? material : undefined,
    }),
    mass: body?.inertial?.mass,
    rest: dropDangling(asset, body ? dissolve(without, body, diagnostics, wording) : without, diagnostics),
  };
}
