// Isaac Lab's converter cfgs are simkiln's configuration, but for the keys here.
import type { Diagnostics, SourceLocation } from '../support/diagnostics.js';
import { isRecord } from './expectation.js';
import { overlay } from './overlay.js';
import { camelCase } from './validate.js';

type Values = Record<string, unknown>;

const PATH_KEYS = ['assetPath', 'usdDir', 'usdFileName'];
/** They steer Isaac Sim's importers, and choose between things that one simkiln stage holds together. */
const IMPORTER_KEYS = [
  'robotType',
  'runAssetTransformer',
  'runMultiPhysicsConversion',
  'debugMode',
  'physicsVariant',
  'importSites',
  'overrideJointDynamics',
];
const COOKING_SCHEMAS = {
  ConvexHull: 'convexHull',
  ConvexDecomposition: 'convexDecomposition',
  TriangleMeshSimplification: 'meshSimplification',
  TriangleMesh: 'none',
  SDFMesh: 'sdf',
};

/** A dumped cfg names the Python that applies it. In Isaac Lab 2, that is all that tells one mesh cfg from another. */
function withoutCode(cfg: Values): Values {
  const entries = Object.entries(cfg).filter(([key]) => !/^_|(^|_)func$/.test(key));
  const cooked = Object.entries(COOKING_SCHEMAS).find(([stem]) => String(cfg.physx_func).includes(`Physx${stem}`));
  return { ...(cooked && { mesh_approximation_name: cooked[1] }), ...Object.fromEntries(entries) };
}

/** What a key of this or an earlier Isaac Lab sets in the configuration, if it is not a key there. */
function translate(key: string, value: unknown): Values | undefined {
  switch (key) {
    case 'forceUsdConversion':
      return { force: value };
    case 'importInertiaTensor':
      return value === false ? { ignoreInertialDefinitions: true } : {};
    case 'convexDecomposeMesh':
      return value ? { collisionType: 'Convex Decomposition' } : {};
    case 'collisionApproximation':
      return { meshCollisionProps: { meshApproximationName: value } };
    case 'defaultDriveType':
      return { jointDrive: { targetType: value } };
    case 'defaultDriveStiffness':
      return { jointDrive: { gains: { stiffness: value } } };
    case 'defaultDriveDamping':
      return { jointDrive: { gains: { damping: value } } };
    case 'rosPackagePaths': {
      if (!Array.isArray(value) || !value.every(isRecord)) return undefined;
      return { packages: Object.fromEntries(value.map(({ name, path }) => [String(name), path])) };
    }
    default:
      return PATH_KEYS.includes(key) ? {} : undefined;
  }
}

/** A converter's cfg as a configuration, without its paths. Other keys stay as typed, for validation to judge. */
export function fromIsaacLabCfg(cfg: object, diagnostics: Diagnostics, at?: SourceLocation): Values {
  const kept: Values = {};
  const translated: Values[] = [];
  const unused: string[] = [];
  for (const [typed, value] of Object.entries(cfg) as [string, unknown][]) {
    const key = camelCase(typed);
    const replacement = translate(key, value);
    if (replacement) translated.push(replacement);
    else if (IMPORTER_KEYS.includes(key)) unused.push(typed);
    else kept[typed] = isRecord(value) && key.endsWith('Props') ? withoutCode(value) : value;
  }
  if (unused.length > 0) {
    diagnostics.info('option-unused', `only Isaac Sim's importers have a use for ${unused.join(', ')}`, at);
  }
  return { ...(translated.reduce<unknown>(overlay, {}) as Values), ...kept };
}

/**
 * Isaac Lab 2 wrote a rotation as w, x, y, z, and 3 writes x, y, z, w. Nothing in the file gives its version but the
 * older keys, and that either one's default is a half turn in the other.
 */
export function withRotationInOrder(dump: Values, diagnostics: Diagnostics, at: SourceLocation): Values {
  const { rotation, mesh_collision_props: mesh } = dump;
  if (!Array.isArray(rotation) || rotation.join() === '0,0,0,1') return dump;
  const isOld =
    rotation.join() === '1,0,0,0' || 'collision_approximation' in dump || (isRecord(mesh) && 'usd_func' in mesh);
  if (!isOld) return dump;
  const message = 'the file seems to be from Isaac Lab 2, so its rotation was read as w, x, y, z';
  diagnostics.info('nonstandard', message, at, 'If it is not, give --rotation X,Y,Z,W.');
  const [w, ...xyz] = rotation as unknown[];
  return { ...dump, rotation: [...xyz, w] };
}
