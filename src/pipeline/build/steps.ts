export { Builder } from './builder.js';
export { Ledger } from './ledger.js';
export { loadManifest } from './manifest.js';
export { planBuild } from './plan.js';
export { parseRequest } from './request.js';
