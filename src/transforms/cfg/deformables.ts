import type { Asset } from '../../model/asset.js';
import {
  MATERIAL_KEYS,
  reportDefaultMaterial,
  withdrawDefaultMaterial,
  type MaterialKey,
} from '../../model/default-soft-material.js';
import type { SoftBody } from '../../model/deformable.js';
import { withSoftMass } from '../../model/soft-geometry.js';
import { SHEET_BODY, SHEET_MATERIAL, VOLUME_MATERIAL } from '../../schemas/cfg/deformables.js';
import type { DeformableBodyCfg, DeformableMaterialCfg } from '../../schemas/cfg/deformables.js';
import { withoutUndefined } from '../../support/collections.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import { checkColliderCfg } from './colliders.js';
import { withProps, type Selection, type Subjects } from './selection.js';
import { withMaterialCfg } from './soft-material.js';

const FOREIGN = { volume: { ...SHEET_BODY, ...SHEET_MATERIAL }, surface: VOLUME_MATERIAL };

/** The fields of a cfg that are for a type of soft body. */
export function fieldsFor<Cfg extends object>(type: SoftBody['type'], cfg: Cfg): Cfg {
  return Object.fromEntries(Object.entries(cfg).filter(([key]) => !(key in FOREIGN[type]))) as Cfg;
}

/** Warns of the fields that reach only soft bodies of the other type. */
export function reportForeignFields(
  group: string,
  given: readonly (readonly [SoftBody['type'], object])[],
  diagnostics: Diagnostics,
): void {
  const used = new Set(given.flatMap(([type, cfg]) => Object.keys(fieldsFor(type, cfg))));
  for (const key of new Set(given.flatMap(([, cfg]) => Object.keys(cfg)))) {
    if (used.has(key)) continue;
    const message = `option ${group}.${key} changes nothing: it is for ${key in FOREIGN.volume ? 'sheets' : 'volumes'}`;
    diagnostics.warn('option-unused', message, undefined, 'Leave it out.');
  }
}

/** The fields that state each value of the material. */
const STATED_BY: Partial<Record<MaterialKey, (keyof DeformableMaterialCfg)[]>> = {
  youngsModulus: ['kMu', 'triKe'],
  poissonsRatio: ['kLambda', 'triKa'],
  damping: ['elasticityDamping', 'kDamp', 'triKd'],
};

export function unstatedKeys(cfgs: readonly DeformableMaterialCfg[]): MaterialKey[] {
  return MATERIAL_KEYS.filter(
    (key) => ![key, ...(STATED_BY[key] ?? [])].some((field) => cfgs.some((cfg) => field in cfg)),
  );
}

function withMaterial(body: SoftBody, cfg: DeformableMaterialCfg): SoftBody {
  const changed = withMaterialCfg(body, cfg);
  // The nodes' own masses would win over the density that was asked for.
  return cfg.density === undefined ? changed : withoutUndefined({ ...changed, masses: undefined });
}

export function applyDeformableCfgs(asset: Asset, selection: Selection): Asset {
  const { diagnostics } = selection;
  const subjects: Subjects<SoftBody> = { kind: 'soft body', items: asset.softBodies, namesOf: ({ name }) => [name] };
  const materials = selection.resolve('deformableMaterial', subjects);
  const settings = selection.merged('deformableProps', subjects);
  const layers = [...materials].flatMap(([{ type }, { values }]) => values.map((cfg) => [type, cfg] as const));
  reportForeignFields('deformableMaterial', layers, diagnostics);
  const merged = [...settings].map(([{ type }, cfg]) => [type, cfg] as const);
  reportForeignFields('deformableProps', merged, diagnostics);

  const softBodies = asset.softBodies.map((source) => {
    const cfgs = (materials.get(source)?.values ?? []).map((cfg) => fieldsFor(source.type, cfg));
    const body = cfgs.reduce(withMaterial, source);
    const { mass, ...props } = fieldsFor(body.type, settings.get(source) ?? {});
    const changed = withoutUndefined({ ...body, props: withProps(body.props, props) });
    if (materials.has(source) || settings.has(source)) {
      const { contactOffset, restOffset = body.radius }: DeformableBodyCfg = changed.props ?? {};
      checkColliderCfg({ contactOffset, restOffset }, undefined, diagnostics);
    }
    if (cfgs.length > 0 || mass !== undefined) {
      const unstated = unstatedKeys(cfgs).filter((key) => mass === undefined || key !== 'density');
      const invented = withdrawDefaultMaterial(source, diagnostics).filter((key) => unstated.includes(key));
      reportDefaultMaterial(changed, diagnostics, invented);
    }
    return mass === undefined ? changed : withSoftMass(changed, mass);
  });
  return { ...asset, softBodies };
}
