import { sha256 } from '../support/files.js';
import { toIdentifier } from '../usd/names.js';

/** A portable file name with a hash of the content, so that outputs that share a folder never clash. */
export function contentFileName(name: string, bytes: Uint8Array, extension: string): string {
  return `${toIdentifier(name, 'file').slice(0, 60)}_${sha256(bytes).slice(0, 10)}.${toIdentifier(extension, 'bin')}`;
}
