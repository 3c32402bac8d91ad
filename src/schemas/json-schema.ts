import { withoutUndefined } from '../support/collections.js';
import type { Field } from './field.js';
import { snakeCase } from './validate.js';

type Schema = Record<string, unknown>;

/** Each field is described once, in `definitions`, however many spellings and places it has. */
function objectSchema(
  { fields, required }: Field & { type: 'object' },
  definitions: Map<Field, [string, Schema]>,
): Schema {
  const properties = Object.entries(fields).flatMap(([key, field]) => {
    let name = definitions.get(field)?.[0];
    if (name === undefined) {
      const description = [field.doc, field.unit && `In ${field.unit}.`].filter(Boolean).join(' ');
      const schema = { description, anyOf: [valueSchema(field, definitions), { type: 'null' }] };
      const taken = new Set([...definitions.values()].map(([used]) => used));
      for (name = key; taken.has(name);) name += '_';
      definitions.set(field, [name, schema]);
    }
    const spellings = [key, ...(field.aliases ?? [])].flatMap((spelling) => [spelling, snakeCase(spelling)]);
    return spellings.map((spelling) => [spelling, { $ref: `#/definitions/${name}` }] as const);
  });
  return withoutUndefined({
    type: 'object',
    properties: Object.fromEntries(properties),
    required,
    additionalProperties: false,
  });
}

function valueSchema(field: Field, definitions: Map<Field, [string, Schema]>): Schema {
  switch (field.type) {
    case 'boolean':
      return { type: 'boolean' };
    case 'string':
      return { type: ['string', 'number', 'boolean'] };
    case 'number': {
      const { min: minimum, above: exclusiveMinimum, max: maximum, multipleOf, integer } = field;
      return withoutUndefined({ type: integer ? 'integer' : 'number', minimum, exclusiveMinimum, maximum, multipleOf });
    }
    case 'choice':
      return { enum: [...field.choices, ...Object.keys(field.synonyms ?? {})] };
    case 'list': {
      const items = valueSchema(field.of, definitions);
      const list = withoutUndefined({ type: 'array', items, minItems: field.length, maxItems: field.length });
      return field.orOne || field.of.type === 'string' ? { anyOf: [list, items] } : list;
    }
    case 'map':
      return { type: 'object', additionalProperties: valueSchema(field.of, definitions) };
    case 'perName':
      return { anyOf: [valueSchema(field.of, definitions), valueSchema({ type: 'map', of: field.of }, definitions)] };
    case 'object': {
      const object = objectSchema(field, definitions);
      if (field.orSwitch) return { anyOf: [object, { type: 'boolean' }] };
      return field.shorthand === undefined ? object : { anyOf: [object, { type: 'string' }] };
    }
  }
}

/** A JSON Schema (draft 7) for a configuration file, for editors. */
export function jsonSchema(fields: Readonly<Record<string, Field>>, title = 'simkiln configuration'): Schema {
  const definitions = new Map<Field, [string, Schema]>();
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title,
    ...objectSchema({ type: 'object', fields }, definitions),
    definitions: Object.fromEntries(definitions.values()),
  };
}
