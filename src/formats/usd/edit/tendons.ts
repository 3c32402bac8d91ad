import { FIXED_TENDON, SPATIAL_TENDON, type FixedTendonCfg } from '../../../schemas/cfg/joints.js';
import type { ComposedPrim } from '../../../usd/compose/composed.js';
import type { Editing } from './editing.js';
import { instancesOf, valueOf } from './kinds.js';

export type TendonType = 'fixed' | 'spatial';

/** The root of a PhysX tendon, which is one instance of a schema, or an `MjcTendon`. */
export interface StageTendon {
  type: TendonType;
  prim: ComposedPrim;
  name: string;
}

const ROOT_SCHEMAS = { fixed: 'PhysxTendonAxisRootAPI', spatial: 'PhysxTendonAttachmentRootAPI' };

export function tendonsOn(prim: ComposedPrim, type: TendonType): StageTendon[] {
  const isMujoco = prim.typeName === 'MjcTendon' && (valueOf(prim, 'mjc:type') ?? 'spatial') === type;
  return (isMujoco ? [prim.name] : instancesOf(prim, ROOT_SCHEMAS[type])).map((name) => ({ type, prim, name }));
}

export function setTendon(editing: Editing, { type, prim, name }: StageTendon, cfg: FixedTendonCfg): void {
  if (prim.typeName !== 'MjcTendon') {
    return editing.setProps(prim, type === 'fixed' ? FIXED_TENDON : SPATIAL_TENDON, cfg, { instance: name });
  }
  const { stiffness, damping, ...others } = cfg;
  editing.editor
    .edit(prim)
    .set('double', 'mjc:stiffness', stiffness, { uniform: true })
    .set('double', 'mjc:damping', damping, { uniform: true });
  const unused = Object.keys(others);
  if (unused.length === 0 || editing.prims().some((other) => instancesOf(other, ROOT_SCHEMAS[type]).includes(name)))
    return;
  const message = `<${prim.path}> is no PhysX tendon, so it has no use for ${unused.join(', ')}`;
  editing.diagnostics.warn('option-unused', message, prim.source, 'With this cfg, `simkiln convert` makes it one.');
}
