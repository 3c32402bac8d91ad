export { bakeIfNeeded } from './bake/step.js';
export { changeAsset, loadLateSteps } from './change.js';
export { encodeAsset } from './encode.js';
export { loadAsset } from './load.js';
