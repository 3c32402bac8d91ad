// AssemblyScript, which scripts/kernels.js compiles to WebAssembly. Each kernel reads the plain, regular stretches of a
// mesh file, and returns where it stopped. Anything else, valid or not, is left to the full parser of that format.
export { scanFloats, scanIntegers } from './lists';
export { LENGTHS, OUTPUTS, OUTPUT_SIZE, TEXT, TEXT_SIZE } from './memory';
export { scanObjLines } from './obj';
export { scanFacets } from './stl';
