export { bakeIfNeeded } from './bake/step.js';
export { changeAsset } from './change.js';
export { encodeAsset } from './encode.js';
export { loadAsset } from './load.js';
