import { encode } from 'fast-png';
import { expect } from 'vitest';
import { AssetLibrary } from '../../../src/formats/mjcf/assets/library.js';
import { loadDocument } from '../../../src/formats/mjcf/document/load.js';
import { Job } from '../../../src/pipeline/job.js';
import { Resources } from '../../../src/pipeline/resources.js';
import { parseXml } from '../../../src/support/xml.js';
import { folder } from '../../helpers.js';

export const AT = { file: 'model.xml', line: 9 };

/** The library of a model with `assets` on line 2 and `geoms` on line 3. */
export async function loadAssets(assets, geoms, { head = '', files = {}, options = {} } = {}) {
  const text = `<mujoco>${head}\n<asset>${assets}</asset>\n<worldbody>${geoms}</worldbody></mujoco>`;
  const path = folder({ 'model.xml': text, ...files });
  const job = new Job({});
  const context = new Resources(job, options, path());
  const document = await loadDocument(parseXml(job.files.read(path('model.xml')), job.diagnostics), context);
  const library = await AssetLibrary.load(document, context);
  return { library, geoms: document.world.children, diagnostics: job.diagnostics.list, files: job.files, path };
}

export const png = (width, height, values, rest = {}) =>
  encode({ width, height, channels: 3, data: (rest.depth === 16 ? Uint16Array : Uint8Array).from(values), ...rest });

/** Little-endian lists of 32-bit numbers, one after the other. */
export const binary = (...lists) => Buffer.concat(lists.map((list) => Buffer.from(list.buffer)));

export const saying = (severity, code, words) => ({ severity, code, message: expect.stringContaining(words) });
