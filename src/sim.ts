export { createSimulation, type SimulationOptions } from './pipeline/create-simulation.js';
export { serve, type ServeOptions } from './server/serve.js';
export { Articulation, type OfActuators, type OfJoints, type OfTendons } from './sim/articulation.js';
export { DeformableObject, type DeformableObjectData, type OfNodes } from './sim/deformable.js';
export { RigidObject, RigidObjectCollection, type OfBodies, type WrenchOptions } from './sim/rigid.js';
export { Simulation } from './sim/simulation.js';

export type { SceneState } from './model/scene-state.js';
export type { CameraInfo } from './server/cameras.js';
export type { Server, ServerStats } from './server/server.js';
export type { ArticulationData } from './sim/articulation-data.js';
export type { RigidObjectCollectionData, RigidObjectData } from './sim/body-data.js';
export type { FindOptions, Found, Ids, OfInstances, Values } from './sim/selection.js';
