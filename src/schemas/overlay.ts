import { isRecord } from './expectation.js';

/** `over` laid on `under`, key by key. What is null or undefined is no value. */
export function overlay(under: unknown, over: unknown): unknown {
  // Turning a step on keeps its settings.
  if (over === true && isRecord(under)) return under;
  if (!isRecord(over)) return over ?? under;
  const merged = new Map(Object.entries(isRecord(under) ? under : {}));
  for (const [key, value] of Object.entries(over)) merged.set(key, overlay(merged.get(key), value));
  const entries = [...merged].filter(([, value]) => value !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : under;
}
