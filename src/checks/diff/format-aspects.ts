import { extensionOf, MESH_READERS } from '../../formats/registry.js';
import { DIFF_ASPECTS, SOFT_ASPECTS, type DiffAspect } from '../../schemas/diff-options.js';

const BEYOND_URDF: DiffAspect[] = ['armature', 'springs', 'drives', 'loops', 'tendons', ...SOFT_ASPECTS, 'particles'];
const BEYOND_MJCF: DiffAspect[] = ['velocityLimits', 'softVisuals', 'muscles', 'particles'];
export const BEYOND_MESHES = DIFF_ASPECTS.filter((aspect) => aspect !== 'visuals');
export const BEYOND_CELLS = DIFF_ASPECTS.filter((aspect) => aspect !== 'softBodies' && aspect !== 'muscles');

const CELL_FORMATS = ['.msh', '.vtk'];

export const isCellFile = (path: string): boolean => CELL_FORMATS.includes(extensionOf(path));
export const isMeshFile = (path: string): boolean => MESH_READERS.has(extensionOf(path));

/** What no file with this extension can say. */
export function aspectsBeyond(extension: string): DiffAspect[] {
  if (MESH_READERS.has(extension)) return BEYOND_MESHES;
  if (CELL_FORMATS.includes(extension)) return BEYOND_CELLS;
  if (extension === '.urdf') return BEYOND_URDF;
  return ['.xml', '.mjcf'].includes(extension) ? BEYOND_MJCF : [];
}
