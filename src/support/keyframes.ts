import { fail } from './diagnostics.js';
import { didYouMean } from './suggest.js';

export function findKeyframe<T extends { name: string }>(keyframes: readonly T[], name: string): T {
  const names = keyframes.map((each) => each.name);
  const hint = names.length > 0 ? `${didYouMean(name, names)}It has ${names.join(', ')}.` : 'It has none.';
  return (
    keyframes.find((each) => each.name === name) ??
    fail('invalid-option', `the asset has no keyframe "${name}"`, undefined, hint)
  );
}
