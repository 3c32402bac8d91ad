// One material, and the forms in which PhysX and Newton take it.
import { DEFAULT_THICKNESS, type SoftBody, type SoftMaterial } from '../../model/deformable.js';
import { lameParameters, triangleArea } from '../../model/soft-geometry.js';
import type { DeformableMaterialCfg } from '../../schemas/cfg/deformables.js';
import { withoutUndefined } from '../../support/collections.js';
import { withProps } from './selection.js';

type Key = keyof DeformableMaterialCfg;
/** What the forms depend on. */
export type Substance = Pick<SoftBody, 'type' | 'nodes' | 'elements' | 'material' | 'radius' | 'props'>;

const STRETCH_FORMS = ['kMu', 'kLambda', 'triKe', 'triKa', 'surfaceStretchStiffness', 'surfaceShearStiffness'] as const;
const DAMPING_FORMS = ['elasticityDamping', 'bendDamping', 'kDamp', 'triKd', 'edgeKd'] as const;
/** `SoftBody.props` holds one of these only if it does not follow from the material. */
const FORMS = [...STRETCH_FORMS, 'surfaceBendStiffness', 'edgeKe', ...DAMPING_FORMS] as const;

export const MAX_POISSONS_RATIO = 0.4999;

/** The side of an equilateral triangle of a sheet's mean area. */
function typicalEdge(sheet: Substance): number {
  const count = sheet.elements.length / 3;
  let area = 0;
  for (let triangle = 0; triangle < count; triangle++) area += triangleArea(sheet, triangle);
  return Math.sqrt((4 * area) / (Math.sqrt(3) * count)) || 1;
}

/**
 * Newton's VBD solver damps the rate of FᵀF, which is twice that of the strain. So a viscosity k gives a stress of 4kε̇,
 * against the elastic 2με.
 */
const viscosity = (mu: number, damping: number): number => (damping * mu) / 2;

function sheetForms(sheet: Substance): DeformableMaterialCfg {
  const { youngsModulus, poissonsRatio, density, damping, thickness = DEFAULT_THICKNESS } = sheet.material;
  const own: DeformableMaterialCfg = sheet.props ?? {};
  const { mu } = lameParameters(sheet.material);
  const planeModulus = youngsModulus / (1 - poissonsRatio ** 2);
  const surfaceBendStiffness = own.surfaceBendStiffness ?? planeModulus / 12;
  const edge = typicalEdge(sheet);
  // Seung and Nelson (1988): hinges of stiffness 2D/√3 make a plate of rigidity D.
  const edgeKe = own.edgeKe ?? (2 * surfaceBendStiffness * thickness ** 3) / (Math.sqrt(3) * edge);
  const triKe = own.triKe ?? mu * thickness;
  // PhysX damps a sheet at a rate: that of βω², where ω is the frequency of one triangle's shear, or one hinge's flap.
  const shearing = (12 * mu) / (density * edge ** 2);
  const flapping = (48 * edgeKe) / (Math.sqrt(3) * density * thickness * edge ** 3);
  return {
    surfaceBendStiffness,
    triKe,
    triKa: planeModulus * poissonsRatio * thickness,
    triKd: viscosity(triKe, damping),
    edgeKe,
    edgeKd: damping * edgeKe,
    elasticityDamping: damping * shearing,
    bendDamping: damping * flapping,
  };
}

function volumeForms({ material }: Substance): DeformableMaterialCfg {
  const { mu, lambda } = lameParameters(material);
  return { kMu: mu, kLambda: lambda, kDamp: viscosity(mu, material.damping), elasticityDamping: material.damping };
}

const derivedForms = (body: Substance): DeformableMaterialCfg =>
  body.type === 'volume' ? volumeForms(body) : sheetForms(body);

/** Every field of `deformableMaterial` that has a value for the body. */
export function materialCfgOf(body: Substance): DeformableMaterialCfg {
  const own = Object.fromEntries(FORMS.map((key) => [key, body.props?.[key]]));
  return withoutUndefined({
    ...body.material,
    particleRadius: body.radius,
    ...derivedForms(body),
    ...withoutUndefined(own),
  });
}

/** The modulus and the ratio that Newton's pair of stiffnesses stands for, if the cfg has either of them. */
function elasticityOf(body: Substance, cfg: DeformableMaterialCfg): Partial<SoftMaterial> {
  const isVolume = body.type === 'volume';
  const keys: Key[] = isVolume ? ['kMu', 'kLambda'] : ['triKe', 'triKa'];
  if (keys.every((key) => cfg[key] === undefined)) return {};
  const current = materialCfgOf(body);
  const [mu, lambda] = keys.map((key) => (cfg[key] ?? current[key] ?? 0) / (body.material.thickness ?? 1));
  if (mu <= 0) return {};
  const poissonsRatio = Math.min(lambda / (2 * mu + (isVolume ? 2 : 1) * lambda), MAX_POISSONS_RATIO);
  return { youngsModulus: 2 * mu * (1 + poissonsRatio), poissonsRatio };
}

/** The damping that an engine's form stands for, if the cfg has one. Each form is proportional to it. */
function dampingOf(body: Substance, cfg: DeformableMaterialCfg): number | undefined {
  const perSecond = derivedForms({ ...body, material: { ...body.material, damping: 1 } });
  const key = (['elasticityDamping', 'kDamp', 'triKd'] as const).find((form) => form in cfg && perSecond[form]);
  return key && Number(cfg[key]) / Number(perSecond[key]);
}

/** To the precision that USD's floats keep, of which λ loses the most. */
const isClose = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-4 * Math.abs(b);

/**
 * An engine's form sets the material, unless the cfg gives that too. Where the two then disagree, the form is kept for
 * its engine. The cfg must hold only what is for the body's type.
 */
export function withMaterialCfg<Body extends Substance>(body: Body, cfg: DeformableMaterialCfg): Body {
  const { density, youngsModulus, poissonsRatio, staticFriction, dynamicFriction, thickness } = cfg;
  const stated = withoutUndefined({
    density,
    youngsModulus,
    poissonsRatio,
    staticFriction,
    dynamicFriction,
    thickness,
  });
  const implied = elasticityOf({ ...body, material: { ...body.material, ...stated } }, cfg);
  const outdated = [
    ...((youngsModulus ?? poissonsRatio ?? implied.youngsModulus) === undefined ? [] : STRETCH_FORMS),
    ...(cfg.damping === undefined ? [] : DAMPING_FORMS),
  ];
  let changed: Body = {
    ...body,
    material: { ...body.material, ...implied, ...stated },
    radius: cfg.particleRadius ?? body.radius,
    props: withProps(body.props, Object.fromEntries(outdated.map((key) => [key, undefined]))),
  };
  // In this order, each form depends only on those before it.
  for (const key of FORMS) {
    if (key === DAMPING_FORMS[0]) {
      const damping = cfg.damping ?? dampingOf(changed, cfg) ?? body.material.damping;
      changed = { ...changed, material: { ...changed.material, damping } };
    }
    const value = cfg[key];
    if (value === undefined) continue;
    const props = withProps(changed.props, { [key]: undefined });
    // The two that have no derived form are PhysX's overrides, which a zero turns off.
    const follows = isClose(value, derivedForms({ ...changed, props })[key] ?? 0);
    changed = { ...changed, props: follows ? props : { ...props, [key]: value } };
  }
  return withoutUndefined(changed);
}
