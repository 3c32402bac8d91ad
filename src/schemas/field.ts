/** Describes one value of a configuration. Validation and the reference docs both come from these. */
export type Field = { doc?: string } & (
  | { type: 'boolean' }
  | { type: 'number'; min?: number; max?: number; integer?: boolean; unit?: string }
  | { type: 'string' }
  | { type: 'choice'; choices: readonly string[] }
  | { type: 'list'; of: Field; length?: number }
  /** Keys are the user's own. */
  | { type: 'map'; of: Field }
  /** One value for everything, or a map from patterns of names to values. */
  | { type: 'perName'; of: Field }
  | { type: 'object'; fields: Readonly<Record<string, Field>> }
);

/** One field for each key of `T`, so that a type and its table cannot drift apart. */
export type FieldsOf<T> = { readonly [Key in keyof T]-?: Field };

/** One value for every name, or values by regular expression. Where several match, the last holds. */
export type PerName<T> = T | Record<string, T>;
