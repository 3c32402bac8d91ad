/** A worker's entry, which lies beside the chunks. Node cannot run the source, so from there it is that of the last build. */
export function workerFile(name: string): URL {
  return new URL(import.meta.url.endsWith('.ts') ? `../../dist/chunks/${name}` : `./${name}`, import.meta.url);
}
