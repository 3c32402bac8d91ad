import { readFbx } from '../../../src/formats/fbx/read.js';
import { corners } from '../collada/build.js';
import { meshReaderError, runMeshReader } from '../mesh-context.js';
import { binary, scene } from './records.js';

export * from './records.js';
export { areas, corners, lineOf } from '../collada/build.js';

export const read = (content, companions?) => runMeshReader(readFbx, 'part.fbx', content, companions);
export const refusal = (content) => meshReaderError(readFbx, 'part.fbx', content);
export const shown = (mesh) => corners(mesh).join(' ');
export const reports = ({ diagnostics }) => diagnostics.map(({ severity, message }) => `${severity}: ${message}`);

export const readScene = (parts?, companions?) => read(binary(scene(parts)), companions);
