// The material of a soft body whose source states none, and the one diagnostic that says how much of it is left.
import type { Diagnostic, Diagnostics } from '../support/diagnostics.js';
import { DEFAULT_SOFT_MATERIAL, DEFAULT_THICKNESS, type SoftBody, type SoftMaterial } from './deformable.js';

export type MaterialKey = keyof SoftMaterial;
type Subject = Pick<SoftBody, 'name' | 'source' | 'material'>;

const UNITS: Record<MaterialKey, string> = {
  density: ' kg/m³',
  youngsModulus: ' Pa',
  poissonsRatio: '',
  thickness: ' m',
  damping: '',
  staticFriction: '',
  dynamicFriction: '',
};
export const MATERIAL_KEYS = Object.keys(UNITS) as MaterialKey[];

/** Every engine has a default for the others, so they need not fail `strict`. */
const ESSENTIAL: readonly MaterialKey[] = ['density', 'youngsModulus', 'poissonsRatio', 'thickness'];

const opening = (name: string): string => `soft body "${name}" got default values: `;

export function defaultSoftMaterial(type: SoftBody['type']): SoftMaterial {
  return { ...DEFAULT_SOFT_MATERIAL, ...(type === 'surface' && { thickness: DEFAULT_THICKNESS }) };
}

export function reportDefaultMaterial(body: Subject, diagnostics: Diagnostics, invented = MATERIAL_KEYS): void {
  const { name, source, material } = body;
  const keys = MATERIAL_KEYS.filter((key) => invented.includes(key) && material[key] !== undefined);
  if (keys.length === 0) return;
  const message = opening(name) + keys.map((key) => `${key} ${material[key]}${UNITS[key]}`).join(', ');
  const hint = `State them, as in --set deformableMaterial.${keys[0]}=${material[keys[0]]}.`;
  diagnostics[keys.some((key) => ESSENTIAL.includes(key)) ? 'warn' : 'info'](
    'material-invented',
    message,
    source,
    hint,
  );
}

/** Takes back what was said of a body's defaults, and returns which they were. */
export function withdrawDefaultMaterial({ name }: Subject, diagnostics: Diagnostics): MaterialKey[] {
  const isOwn = ({ code, message }: Diagnostic): boolean =>
    code === 'material-invented' && message.startsWith(opening(name));
  const said = diagnostics.list.filter(isOwn).map(({ message }) => message.slice(opening(name).length));
  diagnostics.withdraw(isOwn);
  return MATERIAL_KEYS.filter((key) => said.some((values) => values.includes(key)));
}
