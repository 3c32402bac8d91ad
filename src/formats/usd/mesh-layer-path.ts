import { parse, posix, win32 } from 'node:path';
import { fail } from '../../support/diagnostics.js';

/**
 * Where the meshes go, seen from the output's folder. The default differs for every main file, so that `arm.usda` and
 * `arm.usdc` can share a folder.
 */
export function meshLayerPath(fileName: string, chosen: string | undefined): string {
  const { name, ext } = parse(fileName);
  if (chosen === undefined) return `Props/${name}${ext === '.usda' ? '' : ext.replace('.', '_')}_meshes.usd`;

  const path = posix.normalize(chosen.replaceAll('\\', '/'));
  const reject = (fault: string): never => {
    const hint = 'Give a path such as Props/instanceable_meshes.usd.';
    return fail('invalid-option', `option meshLayer ("${chosen}") ${fault}`, undefined, hint);
  };
  if (win32.parse(path).root !== '' || path.split('/')[0] === '..') reject("is not inside the output's folder");
  if (!/\.usd[ac]?$/i.test(path)) reject('does not end in .usd, .usda or .usdc');
  if (path.split('/')[0].toLowerCase() === fileName.toLowerCase()) reject('has the name of the output itself');
  return path;
}
