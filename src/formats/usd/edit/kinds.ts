// What a composed prim is to a physics engine.
import { Matrix4 } from 'three/src/math/Matrix4.js';
import type { ComposedPrim } from '../../../usd/compose/composed.js';
import type { Value } from '../../../usd/layer.js';
import { Prim } from '../read/prim.js';
import { worldMatrix } from '../read/transforms.js';
import { isAnchor } from '../soft/schemas.js';
import { definedPrims, lineage } from './editor.js';

/** The reader's view of a prim, without its place on the stage. */
export const unplaced = (prim: ComposedPrim): Prim => new Prim(prim, undefined, new Matrix4(), new Set());

/** To the stage's frame, in its unit. */
export function worldOf(prim: ComposedPrim): Matrix4 {
  const top = new Matrix4();
  return lineage(prim).reduceRight((above, each) => worldMatrix(unplaced(each), above, top), top);
}

export const has = (prim: ComposedPrim, schema: string): boolean => prim.apiSchemas.includes(schema);

/** The names under which a multiple-apply schema is applied. */
export const instancesOf = ({ apiSchemas }: ComposedPrim, schema: string): string[] =>
  apiSchemas.filter((name) => name.startsWith(`${schema}:`)).map((name) => name.slice(schema.length + 1));

export const valueOf = (prim: ComposedPrim, name: string): Value | undefined => prim.attributes.get(name)?.value;

/** A finite number, since USD says with infinity that there is none. */
export function numberOf(prim: ComposedPrim, name: string): number | undefined {
  const value = valueOf(prim, name);
  return typeof value === 'number' && Number.isFinite(value) ? value : undefined;
}

export const isBody = (prim: ComposedPrim): boolean => has(prim, 'PhysicsRigidBodyAPI') && !isAnchor(prim);

/** The nearest rigid body, which may be the prim itself. */
export const bodyOf = (prim: ComposedPrim | undefined): ComposedPrim | undefined => prim && lineage(prim).find(isBody);

export const isCollider = (prim: ComposedPrim): boolean => has(prim, 'PhysicsCollisionAPI');

/** Isaac Sim also puts a collider's schemas on the prim above its meshes. */
export const isMeshCollider = (prim: ComposedPrim): boolean =>
  (isCollider(prim) || has(prim, 'PhysicsMeshCollisionAPI')) &&
  definedPrims([prim]).some(({ typeName }) => typeName === 'Mesh');

export const isJoint = ({ typeName }: ComposedPrim): boolean => /^(Physics|PhysxPhysics)\w*Joint$/.test(typeName);

export const isAxisJoint = ({ typeName }: ComposedPrim): boolean => /^Physics(Revolute|Prismatic)Joint$/.test(typeName);

/** Newton's schema has that of UsdPhysics built in. */
export const isArticulationRoot = (prim: ComposedPrim): boolean =>
  has(prim, 'PhysicsArticulationRootAPI') || has(prim, 'NewtonArticulationRootAPI');
