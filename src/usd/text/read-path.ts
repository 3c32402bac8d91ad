import type { Scanner } from './scanner.js';

const NAME = String.raw`[A-Za-z_\x80-\uffff][\w\x80-\uffff]*`;
const ABSOLUTE_PATH = new RegExp(String.raw`^(?:/|(?:/${NAME})+(?:\.${NAME}(?::[\w\x80-\uffff]+)*(?:\[.*)?)?)$`);

/** Reads `<path>` and makes it absolute. `anchor` is the path of the prim that holds it, and empty for the layer. */
export function readPath(scanner: Scanner, anchor: string): string {
  const at = scanner.location();
  const written = scanner.path();
  if (written === '') return '';
  // A relative path stands for a far longer one.
  if (!written.startsWith('/')) scanner.allowance.allocate(anchor.length, at);
  const withoutVariants = written.replace(/(?:\{[^{}]*\})+(?=([^.])?)/g, (_, next?: string) => (next ? '/' : ''));
  const path = written.startsWith('/') ? withoutVariants : anchored(withoutVariants, anchor);
  if (path !== undefined && ABSOLUTE_PATH.test(path)) return path;
  return scanner.fail(
    `<${written}> is not a valid path.`,
    'Names hold letters, digits and "_", and start with no digit.',
  );
}

function anchored(relative: string, anchor: string): string | undefined {
  let path = anchor;
  for (const step of relative.split('/')) {
    if (step === '..') {
      if (path === '') return undefined;
      path = path.slice(0, path.lastIndexOf('/'));
    } else if (step !== '.') path += step.startsWith('.') ? step : `/${step}`;
  }
  return path || '/';
}
