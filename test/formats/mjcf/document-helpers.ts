import { loadDocument } from '../../../src/formats/mjcf/document/load.js';
import { descendants } from '../../../src/formats/mjcf/document/model.js';
import { Diagnostics } from '../../../src/support/diagnostics.js';
import { TrackedFiles } from '../../../src/support/tracked-files.js';
import { parseXml } from '../../../src/support/xml.js';
import { folder } from '../../helpers.js';

/** A model with each part on a line of its own, from line 2. */
export const mujoco = (...parts) => `<mujoco>\n${parts.join('\n')}\n</mujoco>`;
export const world = (...parts) => `<worldbody>${parts.join('')}</worldbody>`;
export const names = (specs) => specs.map(({ name }) => name);

/** A body with a joint, a geom and a site, all of its own name. */
export const limb = (name, joint = '') =>
  `<body name="${name}"><joint name="${name}" ${joint}/><geom name="${name}" size="1"/><site name="${name}"/></body>`;

/** The document's fields, with `all(tag)` for the body tree and the diagnostics by severity. */
export async function load(parts, others = {}) {
  const path = folder({ 'main.xml': mujoco(...[parts].flat()), ...others });
  const [diagnostics, files] = [new Diagnostics(), new TrackedFiles()];
  const root = parseXml(files.read(path('main.xml')), diagnostics);
  const document = await diagnostics.attemptAsync(() => loadDocument(root, { diagnostics, files }));
  const [errors, warnings, infos] = ['error', 'warning', 'info'].map((wanted) =>
    diagnostics.list.filter(({ severity }) => severity === wanted),
  );
  const all = (tag) => descendants(document.world.children).filter((spec) => spec.tag === tag);
  return { ...document, path, all, errors, warnings, infos };
}
