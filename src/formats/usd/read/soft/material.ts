import { defaultSoftMaterial, type MaterialKey } from '../../../../model/default-soft-material.js';
import { DEFAULT_THICKNESS } from '../../../../model/deformable.js';
import { DEFORMABLE_MATERIAL, type DeformableMaterialCfg } from '../../../../schemas/cfg/deformables.js';
import { withoutUndefined } from '../../../../support/collections.js';
import { fieldsFor, unstatedKeys } from '../../../../transforms/cfg/deformables.js';
import { MAX_POISSONS_RATIO, withMaterialCfg, type Substance } from '../../../../transforms/cfg/soft-material.js';
import type { SimulationMesh } from '../../soft/author.js';
import { NEWTON_MATERIAL_SCHEMA, THICKNESS_POWERS } from '../../soft/schemas.js';
import type { Prim } from '../prim.js';
import { readProps, readRenamedProps } from '../props.js';
import type { Units } from '../reading.js';
import type { Remarks } from './mesh.js';

/** Newton's is on the mesh, and may vary. */
function thicknessOf(remarks: Remarks, simulated: Prim, { length }: Units): number | undefined {
  simulated.text('physics:thicknesses:elementType');
  const values = simulated.numbers('physics:thicknesses');
  if (!values?.length) return undefined;
  if (values.some((value) => value <= 0)) simulated.refuse('physics:thicknesses', 'is not positive', 'Correct it.');
  if (values.every((value) => value === values[0])) return values[0] * length;
  remarks.remark('warn', 'unsupported-feature', simulated, 'the thickness of % varies, and its mean was taken');
  return (length * values.reduce((sum, value) => sum + value, 0)) / values.length;
}

/** What Newton and Isaac Lab hold in forms that have the thickness in them, and Newton's earlier names. */
function sheetValues(prim: Prim, units: Units, thickness: number): DeformableMaterialCfg {
  const pascal = units.mass / units.length;
  const entries = Object.entries(THICKNESS_POWERS).map(([key, power]) => {
    const earlier = prim.number(
      `physics:${key.replace(/^surface(.)/, (_, first: string) => first.toLowerCase())}`,
      pascal,
    );
    return [key, prim.number(`physics:${key}`, pascal * (units.length / thickness) ** power) ?? earlier] as const;
  });
  const density = prim.number('newton:density', units.mass / units.length ** 2 / thickness);
  return withoutUndefined({ ...Object.fromEntries(entries), density });
}

/** In these schemas, a zero says that there is no opinion. */
const stating = (cfg: DeformableMaterialCfg): DeformableMaterialCfg =>
  Object.fromEntries(
    Object.entries(cfg).filter(([key, value]) => value !== 0 || !/^(density|youngsModulus|thickness)$/.test(key)),
  );

function valuesOf(
  prim: Prim,
  type: SimulationMesh['type'],
  units: Units,
  ownThickness?: number,
): DeformableMaterialCfg {
  const current = stating(readProps(prim, DEFORMABLE_MATERIAL, units));
  const legacy = stating(readRenamedProps(prim, DEFORMABLE_MATERIAL, units, 'physxDeformableBodyMaterial'));
  if (type === 'volume') {
    const density = prim.number('newton:density', units.mass / units.length ** 3);
    return fieldsFor(type, { ...stating(withoutUndefined({ density })), ...legacy, ...current });
  }
  const earlier = ['physics:surfaceThickness', 'physics:thickness'].map((name) => prim.number(name, units.length));
  const thickness = ownThickness ?? current.thickness ?? earlier.find(Boolean);
  const derived = stating(sheetValues(prim, units, thickness ?? DEFAULT_THICKNESS));
  return fieldsFor(type, withoutUndefined({ ...derived, ...current, thickness }));
}

/** The fallback of the material's schema. */
function usualPoissonsRatio(prim: Prim): number | undefined {
  if (prim.has('PhysxDeformableBodyMaterialAPI')) return 0.45;
  if (prim.composed.apiSchemas.some((name) => /^OmniPhysics\w*DeformableMaterialAPI$/.test(name))) return 0.25;
  return Object.values(NEWTON_MATERIAL_SCHEMA).some((name) => prim.has(name)) ? 0.3 : undefined;
}

/** The model has one material, which is PhysX's. */
function reportDisagreement(remarks: Remarks, prim: Prim): void {
  for (const key of ['density', 'youngsModulus', 'poissonsRatio']) {
    const [physx, newton] = ['omniphysics', 'physics'].map((namespace) => prim.number(`${namespace}:${key}`));
    if (!physx || !newton || physx === newton) continue;
    const text = `% gives Newton another ${key} than PhysX, whose value was taken`;
    remarks.remark('warn', 'unsupported-feature', prim, text, `Set deformableMaterial.${key}.`);
  }
}

function checked(remarks: Remarks, prim: Prim, cfg: DeformableMaterialCfg): DeformableMaterialCfg {
  const poissonsRatio =
    cfg.poissonsRatio ?? ((cfg.kMu ?? cfg.triKe) === undefined ? usualPoissonsRatio(prim) : undefined);
  for (const [key, value] of Object.entries(cfg)) {
    // Lamé's λ has the sign of Poisson's ratio.
    if (value < 0 && !['poissonsRatio', 'kLambda', 'triKa'].includes(key))
      prim.refuse(key, `is ${value}`, 'Give 0 or more.');
  }
  if (poissonsRatio === undefined) return cfg;
  if (poissonsRatio <= -1 || poissonsRatio > 0.5)
    prim.refuse('poissonsRatio', `is ${poissonsRatio}`, 'Give one between -1 and 0.5.');
  if (poissonsRatio > MAX_POISSONS_RATIO) {
    remarks.remark(
      'warn',
      'unsupported-feature',
      prim,
      `% is incompressible, and got a poissonsRatio of ${MAX_POISSONS_RATIO}`,
    );
  }
  return { ...cfg, poissonsRatio: Math.min(poissonsRatio, MAX_POISSONS_RATIO) };
}

/** The material of a simulated mesh, and which of its values the stage does not give. `mesh` is in metres. */
export function readSubstance(
  remarks: Remarks,
  { simulated, material }: { simulated: Prim; material?: Prim },
  mesh: SimulationMesh,
  units: Units,
): { substance: Substance; unstated: MaterialKey[] } {
  const thickness = mesh.type === 'surface' ? thicknessOf(remarks, simulated, units) : undefined;
  if (material) reportDisagreement(remarks, material);
  const cfg = material
    ? checked(remarks, material, valuesOf(material, mesh.type, units, thickness))
    : withoutUndefined({ thickness });
  const substance = withMaterialCfg<Substance>({ ...mesh, material: defaultSoftMaterial(mesh.type) }, cfg);
  // Without one, no engine damps.
  return { substance, unstated: unstatedKeys([cfg]).filter((key) => key !== 'damping') };
}
