// A soft body is an Xform with a `sim_mesh` and a `vis_mesh`. Its arrays are in the library, and its physics is not.
import { movePoints } from '../../../geometry/move-points.js';
import { identityPose } from '../../../geometry/pose.js';
import type { Asset } from '../../../model/asset.js';
import { DEFAULT_SOFT_MATERIAL, DEFAULT_THICKNESS, type SoftBody } from '../../../model/deformable.js';
import type { Mesh } from '../../../model/mesh.js';
import { softMass, surfaceTriangles } from '../../../model/soft-geometry.js';
import { poseInAsset } from '../../../model/soft-placement.js';
import { SOFT_BODY, SOFT_COLLIDER } from '../../../schemas/cfg/deformables.js';
import { lookUp } from '../../../support/collections.js';
import { fieldsFor } from '../../../transforms/cfg/deformables.js';
import type { PrimBuilder } from '../../../usd/build.js';
import { bindMaterial, setPreviewSurface } from '../materials.js';
import { signed } from '../mesh-library.js';
import { keepAsData } from '../mujoco/settings.js';
import { setProps } from '../props.js';
import type { ShapeResources } from '../shapes.js';
import { setMarks, setNotes, type Stage } from '../stage.js';
import { setTransform } from '../transform.js';
import { setBindPose, setRestShape, setSimulationMesh, setSoftMaterial, setThickness } from './author.js';
import { BODY_SCHEMAS, MUSCLE_DIRECTIONS, MUSCLE_GROUPS, SIMULATION_SCHEMAS } from './schemas.js';

/** A prim in the main layer, and the one in the library that gives it its arrays. */
interface Layered {
  prim: PrimBuilder;
  data: PrimBuilder;
}

function addChild({ prim, data }: Layered, typeName: string, name: string): Layered {
  return { prim: prim.add(typeName, name), data: data.add(typeName, name) };
}

/** Isaac Lab expects the default prim to be the body, which it can be if it need hold nothing else. */
function isAlone(asset: Asset, body: SoftBody): boolean {
  const elements = Object.values(asset).reduce<number>((sum, list) => sum + (Array.isArray(list) ? list.length : 0), 0);
  return elements === 1 && body.pinned.length === 0;
}

class SoftBodyWriter {
  private readonly home: Layered;
  private readonly subject: string;

  constructor(
    private readonly stage: Stage,
    private readonly resources: ShapeResources,
    private readonly body: SoftBody,
  ) {
    // Never below its link: no engine lets a rigid body carry a soft one.
    const prim = isAlone(stage.asset, body) ? stage.root : stage.addItem(stage.root, 'Xform', body.name, 'soft_body');
    this.home = { prim, data: resources.library.prototype(body.name) };
    this.subject = `soft body "${body.name}"`;
  }

  write(): void {
    const { stage, body, home } = this;
    home.prim.reference(this.resources.libraryPath, home.data.path).apply(...BODY_SCHEMAS);
    setTransform(home.prim, poseInAsset(stage.asset, body), [1, 1, 1], true);
    setProps(home.prim, SOFT_BODY, { ...fieldsFor(body.type, body.props ?? {}), mass: body.masses && softMass(body) });
    setNotes(home.prim, body);
    setMarks(home.prim, {
      name: home.prim.prim.name === body.name ? undefined : body.name,
      link: body.frame ?? body.body ?? undefined,
    });
    keepAsData(stage, home.prim, this.subject, body.mujoco, body.source);

    const simulated = this.addSimulationMesh();
    this.addVisual();
    this.addMaterial();
    if (body.pinned.length > 0) this.addPins(simulated.prim);
    if (body.masses) this.setMasses(simulated.data, body.masses);
    if (body.muscles) this.setMuscles(simulated.data, body.muscles);
  }

  private addSimulationMesh(): Layered {
    const { body } = this;
    const { prim, data } = addChild(this.home, body.type === 'volume' ? 'TetMesh' : 'Mesh', 'sim_mesh');
    setSimulationMesh(data, body);
    setRestShape(data, body);
    setBindPose(data, body.nodes);
    prim.apply(...SIMULATION_SCHEMAS[body.type], 'PhysicsCollisionAPI').setUniform('token', 'purpose', 'guide');
    setProps(prim, SOFT_COLLIDER, { restOffset: body.radius, ...body.props });
    if (body.type === 'surface') setThickness(prim, body.material.thickness ?? DEFAULT_THICKNESS);
    return { prim, data };
  }

  private addVisual(): void {
    const { stage, resources, body, home } = this;
    const { name, nodes, appearance, visual } = body;
    const mesh: Mesh = visual ?? { name, positions: nodes, indices: surfaceTriangles(body), parts: [] };
    const data = resources.library.addMesh(home.data, 'vis_mesh', mesh, true);
    setBindPose(data, mesh.positions);
    setMarks(data, visual ? { name: visual.name } : { surface: true });
    if (!appearance || mesh.parts.reduce((sum, part) => sum + 3 * part.triangleCount, 0) === mesh.indices.length)
      return;
    const material = stage.addItem(stage.scope('Materials', home.prim), 'Material', appearance.name, 'material');
    setPreviewSurface(material, appearance, resources.texturePath);
    bindMaterial(home.prim.add('Mesh', 'vis_mesh').setUniform('bool', 'doubleSided', appearance.doubleSided), material);
  }

  private addMaterial(): void {
    const { stage, body, home } = this;
    const prim = stage.addItem(stage.scope('Materials', home.prim), 'Material', '', 'physics');
    bindMaterial(home.prim, prim, 'physics');
    if (body.material.youngsModulus > 0) return setSoftMaterial(prim, body);
    const { youngsModulus } = DEFAULT_SOFT_MATERIAL;
    setSoftMaterial(prim, { ...body, material: { ...body.material, youngsModulus } });
    setMarks(prim, { inventedModulus: youngsModulus });
    const message = `only constraints keep the shape of ${this.subject}, and USD has none, so it got a youngsModulus of ${youngsModulus} Pa`;
    stage.diagnostics.warn('not-representable', message, body.source, 'Set deformableMaterial.youngsModulus.');
  }

  /** Newton pins nodes only to a rigid body, so one that is kinematic stands for the world. */
  private addAnchor(): PrimBuilder {
    const { stage, body, home } = this;
    const anchor = stage.addItem(stage.root, 'Xform', '', `${home.prim.prim.name}_anchor`);
    setTransform(anchor, body.pose, [1, 1, 1], true);
    setMarks(anchor, { anchor: true });
    return anchor
      .apply('PhysicsRigidBodyAPI', 'PhysicsMassAPI')
      .set('bool', 'physics:kinematicEnabled', true)
      .set('float', 'physics:mass', 1)
      .set('point3f', 'physics:centerOfMass', [0, 0, 0])
      .set('float3', 'physics:diagonalInertia', [1, 1, 1])
      .set('quatf', 'physics:principalAxes', [0, 0, 0, 1]);
  }

  private addPins(simulated: PrimBuilder): void {
    const { stage, body, home } = this;
    const holder = body.body === null ? this.addAnchor() : lookUp(stage.links, body.body);
    const points = Float32Array.from({ length: 3 * body.pinned.length }, (_, at) => {
      return body.nodes[3 * body.pinned[Math.floor(at / 3)] + (at % 3)];
    });
    const places = movePoints(points, body.body === null ? identityPose() : body.pose);

    const physx = addChild(home, 'OmniPhysicsVtxXformAttachment', 'physx_pins');
    physx.prim.relate('omniphysics:src0', [simulated.path]).relate('omniphysics:src1', [holder.path]);
    physx.data
      .set('int[]', 'omniphysics:vtxIndicesSrc0', signed(body.pinned))
      .set('point3f[]', 'omniphysics:localPositionsSrc1', places);

    const newton = addChild(home, 'PhysicsAttachment', 'newton_pins');
    newton.prim
      .relate('physics:src0', [simulated.path])
      .relate('physics:src1', [holder.path])
      .setUniform('token', 'physics:type0', 'point')
      .setUniform('token', 'physics:type1', 'xform');
    newton.data.set('int[]', 'physics:indices0', signed(body.pinned)).set('vector3f[]', 'physics:coords1', places);
  }

  private setMasses(prim: PrimBuilder, masses: Float32Array): void {
    prim.set('float[]', 'physics:masses', masses);
    // Newton refuses a massless node in the current form, and takes it in the older one, which names no element type.
    if (!masses.includes(0)) prim.setUniform('token', 'physics:masses:elementType', 'point');
    const message = `the nodes of ${this.subject} have masses of their own: PhysX takes only their sum, and Newton may even them out`;
    this.stage.diagnostics.info('engine-specific', message, this.body.source);
  }

  private setMuscles(prim: PrimBuilder, { groups, directions }: NonNullable<SoftBody['muscles']>): void {
    const perElement = { metadata: { interpolation: 'uniform' } } as const;
    prim.set('int[]', MUSCLE_GROUPS, signed(groups), perElement);
    prim.set('vector3f[]', MUSCLE_DIRECTIONS, directions, perElement);
    const message = `no USD schema holds the muscles of ${this.subject}; see the primvars of its sim_mesh`;
    this.stage.diagnostics.info('kept-as-data', message, this.body.source);
  }
}

export function writeSoftBodies(stage: Stage, resources: ShapeResources): void {
  for (const body of stage.asset.softBodies) new SoftBodyWriter(stage, resources, body).write();
}
