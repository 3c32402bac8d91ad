export interface NumberRange {
  min?: number;
  /** A bound that is itself not allowed. */
  above?: number;
  max?: number;
  integer?: boolean;
  multipleOf?: number;
  /** Whether infinity is allowed, to mean no limit. */
  unbounded?: boolean;
}

/** Describes one value of a configuration. Validation, the JSON Schema and the reference docs all come from these. */
export type Field = {
  doc?: string;
  unit?: string;
  /** Other keys that mean this one. */
  aliases?: readonly string[];
} & (
  | { type: 'boolean' }
  | ({ type: 'number' } & NumberRange)
  | { type: 'string' }
  /** `synonyms` maps other spellings to choices. */
  | { type: 'choice'; choices: readonly string[]; synonyms?: Readonly<Record<string, string>> }
  /** With `orOne`, a lone item may stand for the list. */
  | { type: 'list'; of: Field; length?: number; orOne?: boolean }
  /** Keys are the user's own. */
  | { type: 'map'; of: Field }
  /** One value for everything, or a map from patterns of names to values. */
  | { type: 'perName'; of: Field }
  /** With `shorthand`, text may stand for an object that has only that key. With `orSwitch`, true or false may. */
  | {
      type: 'object';
      fields: Readonly<Record<string, Field>>;
      required?: readonly string[];
      shorthand?: string;
      orSwitch?: boolean;
    }
);

/** One field for each key of `T`, so that a type and its table cannot drift apart. */
export type FieldsOf<T> = { readonly [Key in keyof T]-?: Field };

/** One value for every name, or values by regular expression. Where several match, the last holds. */
export type PerName<T> = T | Record<string, T>;
