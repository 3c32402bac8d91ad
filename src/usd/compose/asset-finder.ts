// Finds the files that layers name. One inside a package has a path like `a.usdz[b.usdz[c.usdc]]`.
import { posix } from 'node:path';
import { remember } from '../../support/collections.js';
import { type Diagnostics, fail, type SourceLocation } from '../../support/diagnostics.js';
import type { SourceFile } from '../../support/source-file.js';
import { isZip, readZip } from '../zip.js';
import { checkLimit, type Allowance } from '../limits.js';

export interface StageHost {
  diagnostics: Diagnostics;
  /** Finds a file or URL relative to `at.file`, and reports a missing one itself. */
  fetch(reference: string, at: SourceLocation): Promise<SourceFile | undefined>;
}

interface Package {
  file: SourceFile;
  entries: Map<string, Uint8Array>;
  /** 1 for a package that is not inside another. */
  nesting: number;
}

export class AssetFinder {
  private readonly packages = new Map<string, Package>();
  /** Where each file that was taken out of a package came from. */
  private readonly homes = new Map<string, { home: Package; name: string }>();

  private readonly admitted = new Set<string>();

  constructor(
    private readonly host: StageHost,
    private readonly allowance: Allowance,
  ) {}

  async find(reference: string, at: SourceLocation): Promise<SourceFile | undefined> {
    const [outermost, ...inner] = splitPackagePath(reference, at);
    let file = this.findBeside(outermost, at.file) ?? (await this.host.fetch(outermost, this.outside(at)));
    for (const name of inner) {
      if (!file) break;
      const found = this.entry(this.open(file), name);
      if (!found)
        fail('file-not-found', `${file.path} holds no "${name}"`, at, 'Correct the name between the brackets.');
      file = found;
    }
    return file;
  }

  /** The file itself, or for a package its first file. */
  rootLayerOf(file: SourceFile): SourceFile {
    this.admit(file);
    if (!isZip(file.bytes)) return file;
    const home = this.open(file);
    const [name = ''] = home.entries.keys();
    const first = /\.usd[acz]?$/i.test(name) ? this.entry(home, name) : undefined;
    if (first) return this.rootLayerOf(first);
    const hint = 'Put the root layer first in the package.';
    return fail('unsupported-format', 'the package does not start with a USD layer', { file: file.path }, hint);
  }

  private admit({ path, bytes }: SourceFile): void {
    if (this.homes.has(path) || this.admitted.has(path)) return;
    this.admitted.add(path);
    this.allowance.admitFile(bytes.length);
  }

  private findBeside(reference: string, anchor: string): SourceFile | undefined {
    const place = this.homes.get(anchor);
    if (!place || reference.startsWith('/')) return undefined;
    const path = reference.replaceAll('\\', '/');
    const beside = (name: string): SourceFile | undefined =>
      this.entry(place.home, posix.join(posix.dirname(name), path));
    // A path that does not start with a dot is also looked for next to the package's root layer.
    const [rootLayer] = place.home.entries.keys();
    return beside(place.name) ?? (/^\.\.?\//.test(path) ? undefined : beside(rootLayer));
  }

  /** The host knows packages only as a whole. */
  private outside(at: SourceLocation): SourceLocation {
    const place = this.homes.get(at.file);
    return place ? this.outside({ file: place.home.file.path }) : at;
  }

  private open(file: SourceFile): Package {
    return remember(this.packages, file.path, () => {
      const nesting = (this.homes.get(file.path)?.home.nesting ?? 0) + 1;
      checkLimit('packages', nesting, this.outside({ file: file.path }));
      this.admit(file);
      return { file, entries: readZip(file, this.allowance), nesting };
    });
  }

  private entry(home: Package, name: string): SourceFile | undefined {
    const bytes = home.entries.get(name);
    if (!bytes) return undefined;
    const outer = home.file.path;
    const path = `${outer.slice(0, outer.length - home.nesting + 1)}[${name}${']'.repeat(home.nesting)}`;
    this.homes.set(path, { home, name });
    return { path, bytes };
  }
}

function splitPackagePath(reference: string, at: SourceLocation, nesting = 0): string[] {
  checkLimit('packages', nesting, at);
  const start = reference.endsWith(']') ? reference.search(/\.usdz\[/i) : -1;
  if (start < 0) return [reference];
  const end = start + '.usdz'.length;
  return [reference.slice(0, end), ...splitPackagePath(reference.slice(end + 1, -1), at, nesting + 1)];
}
