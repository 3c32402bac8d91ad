export { makeDeformable } from './make-deformable.js';
export { chooseRegions } from './regions.js';
export { settleMaterials } from './settle-materials.js';
