import { windAlike } from '../../geometry/solid/winding.js';
import { tetVolume } from '../../geometry/tet/tet-mesh.js';
import { firstOfEach, sortEach } from '../../geometry/tuples.js';
import type { SoftBody } from '../../model/deformable.js';
import { nodesPerElement } from '../../model/soft-geometry.js';
import { isFlatElement } from '../../model/soft-quality.js';
import type { Diagnostics } from '../../support/diagnostics.js';

type Draft = Pick<SoftBody, 'name' | 'source' | 'type' | 'nodes' | 'elements'>;

/** The indices of the elements that have a size, and are not there twice. */
export function soundElements(draft: Draft, diagnostics: Diagnostics): Uint32Array {
  const width = nodesPerElement(draft);
  const single = firstOfEach(sortEach(draft.elements, width), width).filter((first, element) => first === element);
  const sound = single.filter((element) => !isFlatElement(draft, element));
  const [repeated, flat] = [draft.elements.length / width - single.length, single.length - sound.length];
  if (repeated > 0) {
    const message = `elements of "${draft.name}" that are listed again, as for a second group, count once: ${repeated}`;
    diagnostics.info('mesh-repaired', message, draft.source);
  }
  if (flat > 0) {
    const message = `elements of "${draft.name}" have no ${width === 4 ? 'volume' : 'area'}, and were dropped: ${flat}`;
    diagnostics.warn('mesh-repaired', message, draft.source, 'Optimize the mesh, and keep it near the origin.');
  }
  return sound;
}

/** Tetrahedra with a positive volume, or triangles that are wound alike. */
export function orientElements(draft: Draft, diagnostics: Diagnostics): Uint32Array {
  const { name, source, nodes, elements } = draft;
  if (draft.type === 'surface') {
    const { indices } = windAlike({ positions: nodes, indices: elements });
    const turned = indices.filter((node, corner) => node !== elements[corner]).length / 2;
    if (turned > 0) diagnostics.info('mesh-repaired', `triangles of "${name}" were turned over: ${turned}`, source);
    return indices;
  }
  const [oriented, count] = [elements.slice(), elements.length / 4];
  let inverted = 0;
  for (let tet = 0; tet < count; tet++) {
    if (tetVolume(draft, tet) > 0) continue;
    oriented.subarray(4 * tet + 2, 4 * tet + 4).reverse();
    inverted++;
  }
  if (inverted === count) {
    diagnostics.info('mesh-repaired', `the tetrahedra of "${name}" are all left-handed, and were turned`, source);
  } else if (inverted > 0) {
    const message = `inverted tetrahedra of "${name}" had two nodes swapped: ${inverted} of ${count}`;
    diagnostics.warn('mesh-repaired', message, source, '`simkiln check` tells whether they overlap their neighbours.');
  }
  return oriented;
}
