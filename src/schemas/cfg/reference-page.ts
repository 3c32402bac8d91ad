import { describeRange } from '../expectation.js';
import type { Field } from '../field.js';
import { PARTICLE_GROUPS } from '../particle-options.js';
import { CFG_GROUPS } from './groups.js';
import { attributesOf, type CfgField } from './table.js';

const code = (text: string): string => `\`${text}\``;
const INT_MAX = 2 ** 31 - 1;

function describeValue(field: Field): string {
  if (field.type === 'choice') return field.choices.map(code).join(', ');
  if (field.type === 'list' && field.orOne) return `${describeValue(field.of)}, or a list of them`;
  if (field.type === 'list') return `${field.length} numbers`;
  if (field.type !== 'number') return field.type;
  const range = describeRange({ ...field, max: field.max === INT_MAX ? undefined : field.max });
  return [field.unit ?? (field.integer ? 'integer' : 'number'), range, field.unbounded && 'or `.inf`']
    .filter(Boolean)
    .join(', ');
}

function row(key: string, field: CfgField): string {
  const keys = [key, ...(field.aliases ?? [])].map(code).join(', ');
  const unit = field.angular ? ` ${field.angular === 'angle' ? '**deg**' : '**/deg**'}` : '';
  const attributes = attributesOf(key, field).map(({ name }) => code(name) + unit);
  return `| ${[keys, describeValue(field), field.doc, attributes.join(', ')].join(' | ')} |`;
}

function section(key: string, group: Field): string[] {
  const opening = ['', `## ${code(key)}`, '', group.doc ?? ''];
  if (group.type !== 'object') return opening;
  const rows = Object.entries(group.fields).map(([name, field]) => row(name, field as CfgField));
  return [...opening, '', '| key | value | meaning | USD attribute |', '| --- | --- | --- | --- |', ...rows];
}

/** The text of `docs/cfg-reference.md`. */
export function referencePage(): string {
  return [
    '# Cfg reference',
    '',
    '`npm run generate` writes this page from the tables in `src/schemas/cfg/`. [Cfgs](cfgs.md) says how to use them, and',
    '[USD output](usd.md#joints) what `<i>`, **deg** and **/deg** mean.',
    ...Object.entries({ ...CFG_GROUPS, ...PARTICLE_GROUPS }).flatMap(([key, group]) => section(key, group)),
    '',
  ].join('\n');
}
