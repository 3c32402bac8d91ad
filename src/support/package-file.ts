/** A file of this package. This code lies two folders deep, whether it is source, a chunk or part of the program. */
export function packageFile(path: string): URL {
  return new URL(`../../${path}`, import.meta.url);
}
