import type { MainModule, MjModel } from '@mujoco/mujoco';
import { fail, type Diagnostics } from '../../support/diagnostics.js';
import { asBuffer } from '../../support/source-file.js';
import type { OutputFile } from '../format.js';

/** What MuJoCo has printed. A compilation never yields, so this is that of one alone. */
const printed: string[] = [];
let loaded: Promise<MainModule> | undefined;

async function loadMujoco(): Promise<MainModule> {
  const { default: start } = await import('@mujoco/mujoco');
  const print = (line: string): number => printed.push(line);
  const before = new Set(Object.getOwnPropertyNames(globalThis));
  const mujoco = await start({ print, printErr: print });
  // Emscripten leaves hidden getters for its own symbols on the caller's global object.
  for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(globalThis))) {
    if (!before.has(name) && 'get' in descriptor && !descriptor.enumerable) Reflect.deleteProperty(globalThis, name);
  }
  return mujoco;
}

/** Compiles what `writeMjcf` returns, in memory. The caller deletes the model. */
export async function compileMjcf(
  [main, ...companions]: readonly OutputFile[],
  diagnostics: Diagnostics,
): Promise<{ mujoco: MainModule; model: MjModel }> {
  const mujoco = await (loaded ??= loadMujoco());
  const files = new mujoco.MjVFS();
  printed.length = 0;
  try {
    for (const { path, bytes } of companions) files.addBuffer(path, bytes);
    return { mujoco, model: mujoco.MjModel.from_xml_string(asBuffer(main.bytes).toString(), files) };
  } catch (error) {
    // An error leaves the module's memory in no known state.
    loaded = undefined;
    const reason = (error instanceof Error ? error.message : String(error)).replace(/^(\w* ?error: )+/i, '');
    const message = `MuJoCo cannot compile the model: ${reason.trim().replace(/\s*\n\s*/g, '; ')}`;
    return fail('not-representable', message, undefined, 'Write it as .xml to see the element that MuJoCo names.');
  } finally {
    if (loaded) files.delete();
    for (const line of printed.filter((text) => text.trim()))
      diagnostics.warn('engine-specific', `MuJoCo says: ${line}`);
  }
}
