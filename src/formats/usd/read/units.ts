import { fail, type Diagnostics } from '../../../support/diagnostics.js';
import type { ComposedStage } from '../../../usd/compose/composed.js';
import type { Units } from './reading.js';

export function stageUnits({ metadata }: ComposedStage, file: string, diagnostics: Diagnostics): Units {
  const { metersPerUnit: length = 0.01, kilogramsPerUnit: mass = 1 } = metadata;
  if (![length, mass].every((unit) => unit > 0 && unit < Infinity)) {
    const hint = 'Make metersPerUnit and kilogramsPerUnit positive.';
    fail('invalid-value', `the stage's units are ${length} m and ${mass} kg`, { file }, hint);
  }
  if (metadata.metersPerUnit === undefined) {
    const message = 'the stage declares no unit, which in USD means centimetres';
    diagnostics.warn('convention-assumed', message, { file }, 'Set metersPerUnit in its root layer.');
  }
  return { length, mass };
}
