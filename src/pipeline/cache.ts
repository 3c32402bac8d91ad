import type { FileRecord } from '../support/files.js';
import { writeAtomically } from './atomic-write.js';
import { encodeStamp, readStamp, stampPath, type Stamp } from './stamp.js';
import { Survey } from './survey.js';

function haveSameTimes(now: readonly FileRecord[], before: readonly FileRecord[]): boolean {
  return now.every(({ stat }, index) => stat === before[index].stat);
}

/** The stamp of `output`, if converting again would give the same files. */
export function findUpToDate(
  output: string,
  key: string,
  { survey = new Survey(), readOnly = false } = {},
): Stamp | undefined {
  const stamp = readStamp(output);
  if (stamp?.key !== key || stamp.outputs[0].path !== output || !survey.agreesWith(stamp.lookups)) return undefined;
  const inputs = survey.confirmAll(stamp.inputs);
  const outputs = inputs && survey.confirmAll(stamp.outputs);
  if (!inputs || !outputs) return undefined;

  const current = { ...stamp, inputs, outputs };
  if (!readOnly && !(haveSameTimes(inputs, stamp.inputs) && haveSameTimes(outputs, stamp.outputs))) {
    try {
      writeAtomically(stampPath(output), encodeStamp(current, output));
    } catch {
      // Saving the new times only spares the next run some hashing. A read-only folder is still up to date.
    }
  }
  return current;
}
