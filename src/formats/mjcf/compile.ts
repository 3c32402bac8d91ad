import type { MainModule, MjModel } from '@mujoco/mujoco';
import { fail, type Diagnostics } from '../../support/diagnostics.js';
import type { OutputFile } from '../format.js';

const MOST_PRINTED = 100;

/** One MuJoCo, with a WebAssembly memory of its own, which is freed once nothing refers to it. */
export interface RunningMujoco {
  mujoco: MainModule;
  /** What it would have printed. */
  printed: string[];
}

/** In a browser, the caller brings the binary. */
export async function startMujoco(wasmBinary?: ArrayBuffer): Promise<RunningMujoco> {
  const { default: start } = await import('@mujoco/mujoco');
  const printed: string[] = [];
  const print = (line: string): void => {
    if (line.trim() && printed.length < MOST_PRINTED) printed.push(line);
  };
  const before = new Set(Object.getOwnPropertyNames(globalThis));
  const mujoco = await start({ print, printErr: print, ...(wasmBinary && { wasmBinary, locateFile: String }) });
  // Emscripten leaves hidden getters for its own symbols on the caller's global object.
  for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(globalThis))) {
    if (!before.has(name) && 'get' in descriptor && !descriptor.enumerable) Reflect.deleteProperty(globalThis, name);
  }
  return { mujoco, printed };
}

/** The words of an error that MuJoCo has thrown. */
export function reasonOf(error: unknown): string {
  const reason = (error instanceof Error ? error.message : String(error)).replace(/^(\w* ?error: )+/i, '');
  return reason.trim().replace(/\s*\n\s*/g, '; ');
}

/** Compiles what `writeMjcf` returns, in memory. After a failure, that MuJoCo is of no more use. */
export function compileMjcf(
  { mujoco, printed }: RunningMujoco,
  [main, ...companions]: readonly OutputFile[],
  diagnostics: Diagnostics,
): MjModel {
  const files = new mujoco.MjVFS();
  try {
    for (const { path, bytes } of companions) files.addBuffer(path, bytes);
    const model = mujoco.MjModel.from_xml_string(new TextDecoder().decode(main.bytes), files);
    files.delete();
    return model;
  } catch (error) {
    const message = `MuJoCo cannot compile the model: ${reasonOf(error)}`;
    return fail('not-representable', message, undefined, 'Write it as .xml to see the element that MuJoCo names.');
  } finally {
    for (const line of printed.splice(0)) diagnostics.warn('engine-specific', `MuJoCo says: ${line}`);
  }
}
