export { apply, type ApplyOptions, type ApplyResult } from './pipeline/apply.js';
export { convert, type ConvertOptions, type ConvertResult } from './pipeline/convert.js';
export { diff, type DiffAssetOptions, type DiffResult } from './pipeline/diff.js';
export { readAsset, type ReadAssetOptions, type ReadAssetResult } from './pipeline/read-asset.js';
export { writeAsset, type WriteAssetOptions, type WriteAssetResult } from './pipeline/write-asset.js';
export { fixBase } from './transforms/fix-base.js';
export { mergeFixedJoints, type MergeFixedJointsOptions } from './transforms/merge-fixed-joints.js';
export { SimkilnError, type Diagnostic, type DiagnosticCode, type Severity } from './support/diagnostics.js';

export type { Difference } from './checks/diff/report.js';
export type { Progress } from './pipeline/job.js';
export type { Pose, Quat } from './geometry/pose.js';
export type { Vec3 } from './geometry/vector.js';
export type { MassProperties } from './geometry/inertia.js';
export type { Material } from './model/appearance.js';
export type { Asset, Body, Frame } from './model/asset.js';
export type { Joint } from './model/joint.js';
export type { Mesh } from './model/mesh.js';
export type { Geometry, Shape } from './model/shape.js';
