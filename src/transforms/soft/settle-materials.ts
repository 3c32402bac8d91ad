import type { Asset } from '../../model/asset.js';
import { reportDefaultMaterial, withdrawDefaultMaterial } from '../../model/default-soft-material.js';
import type { SoftBody } from '../../model/deformable.js';
import { withSoftMass } from '../../model/soft-geometry.js';
import type { MassCfg } from '../../schemas/cfg/bodies.js';
import { withoutUndefined } from '../../support/collections.js';
import { weighablesOf } from '../cfg/masses.js';
import type { Selection } from '../cfg/selection.js';

function withMassCfg(body: SoftBody, { mass, density }: MassCfg): SoftBody {
  if (mass !== undefined) return withSoftMass(body, mass);
  if (density === undefined) return body;
  return withoutUndefined({ ...body, material: { ...body.material, density }, masses: undefined });
}

/**
 * Applies `massProps`, which wins over the density of a material, and then says which defaults no option has replaced.
 * `before` is the asset without its cfgs.
 */
export function settleMaterials(before: Asset, asset: Asset, selection: Selection): Asset {
  const { diagnostics } = selection;
  const subjects = weighablesOf(asset);
  const masses = selection.resolve('massProps', subjects);
  const materials = selection.merged('deformableMaterial', { ...subjects, kind: 'soft body', items: asset.softBodies });
  const softBodies = asset.softBodies.map((source, index) => {
    const cfg = masses.get(source)?.values.findLast(({ mass, density }) => mass ?? density);
    const body = cfg ? withMassCfg(source, cfg) : source;
    const stated = { ...materials.get(source), ...(cfg && { density: body.material.density }) };
    const invented = withdrawDefaultMaterial(body, diagnostics).filter(
      (key) => !(key in stated) && body.material[key] === before.softBodies[index].material[key],
    );
    reportDefaultMaterial(body, diagnostics, invented);
    return body;
  });
  return { ...asset, softBodies };
}
