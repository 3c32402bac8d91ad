export { Builder } from './builder.js';
export { loadManifest } from './manifest.js';
export { planBuild } from './plan.js';
export { parseRequest } from './request.js';
