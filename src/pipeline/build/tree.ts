import { readdirSync, type Dirent } from 'node:fs';
import { ASSET_READERS, extensionOf, MESH_READERS } from '../../formats/registry.js';
import { remember } from '../../support/collections.js';
import type { Confinement } from '../../support/confinement.js';
import { fail } from '../../support/diagnostics.js';
import { systemReason } from '../../support/files.js';
import { answer } from '../../support/lookups.js';
import { childOf, isInside, realPath } from '../../support/paths.js';
import { STAMP_FOLDER, stampsIn } from '../stamp.js';

const NEVER_ENTERED = /^(\..*|node_modules)$/;

interface Listing {
  files: string[];
  folders: string[];
  links: Set<string>;
  /** The files that simkiln wrote here and below. */
  generated: string[];
}

function readFolder(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return [];
    const hint = 'Check that you may read it, or add it to exclude.';
    fail('file-unreadable', `the folder cannot be listed: ${systemReason(error)}`, { file: folder }, hint);
  }
}

/** Lists the files that may be inputs, reading each folder once. */
export class SourceTree {
  /** Links that lead out of the root, and were not followed. */
  readonly escapes: string[] = [];
  private readonly listings = new Map<string, Listing>();

  constructor(
    private readonly out: string,
    private readonly cacheDir: string | undefined,
    private readonly confinement: Confinement | undefined,
  ) {}

  /** Every folder that was looked into. */
  get folders(): string[] {
    return [...this.listings.keys()];
  }

  /** Those folders, their links, and the files in them that can name others. */
  consulted(): string[] {
    const mayName = (path: string): boolean =>
      ASSET_READERS.has(extensionOf(path)) && !MESH_READERS.has(extensionOf(path));
    const inner = [...this.listings.values()].flatMap(({ files, links }) => [...links, ...files.filter(mayName)]);
    return [...this.folders, ...inner, ...this.escapes];
  }

  /**
   * Leaves out hidden files, `node_modules` and this build's own outputs, and follows links. `enters` is asked of each
   * folder, with 0 as the level of those in `top`.
   */
  filesBelow(top: string, enters: (folder: string, level: number) => boolean): string[] {
    const found: string[] = [];
    const generated = new Set<string>();
    const visit = (folder: string, level: number, realAbove: readonly string[]): void => {
      const listing = this.list(folder);
      for (const path of listing.generated) generated.add(path);
      for (const path of listing.files) if (!generated.has(path)) found.push(path);
      for (const inner of listing.folders) {
        if (inner === this.out || inner === this.cacheDir || !enters(inner, level)) continue;
        if (!listing.links.has(inner)) {
          visit(inner, level + 1, realAbove);
          continue;
        }
        // A link to a folder above itself would lead on for good.
        const [above, real] = [[...realAbove, realPath(folder)], realPath(inner)];
        if (!above.some((passed) => isInside(real, passed))) visit(inner, level + 1, above);
      }
    };
    visit(top, 0, []);
    return found;
  }

  private list(folder: string): Listing {
    return remember(this.listings, folder, () => {
      this.confinement?.require(folder, { file: folder });
      const listing: Listing = { files: [], folders: [], links: new Set(), generated: [] };
      for (const entry of readFolder(folder)) {
        if (entry.name === STAMP_FOLDER && isInside(this.out, folder)) {
          listing.generated = stampsIn(folder).flatMap(({ outputs }) => outputs.map(({ path }) => path));
        }
        if (NEVER_ENTERED.test(entry.name)) continue;
        const path = childOf(folder, entry.name);
        const isLink = entry.isSymbolicLink();
        if (isLink && this.confinement?.allows(path) === false) {
          this.escapes.push(path);
          continue;
        }
        if (isLink) listing.links.add(path);
        // A broken link counts as a file, so that it is reported.
        (entry.isDirectory() || (isLink && answer('type', path, '') === 'folder')
          ? listing.folders
          : listing.files
        ).push(path);
      }
      return listing;
    });
  }
}
