import { existsSync, readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { OutputFile } from '../../formats/format.js';
import type { Config } from '../../schemas/options.js';
import { createDiagnostic, type Diagnostic } from '../../support/diagnostics.js';
import { readWithStat, sha256, systemReason } from '../../support/files.js';
import { portablePath } from '../../support/paths.js';
import { writeAtomically } from '../atomic-write.js';
import { placedAt, seenFrom, type Provenance } from '../provenance.js';
import { recipeOf, type Target } from '../recipe.js';
import type { Stamp } from '../stamp.js';
import { Survey } from '../survey.js';
import { entryFolder, filePath, HASH_NAME, namesIn, readEntry, readVerified, type Entry } from './layout.js';

export interface Restored extends Provenance {
  files: OutputFile[];
}

// In an entry, the output's own path, which need not lie anywhere near the input.
const THE_OUTPUT = '';

/** Marks an entry as recently used, and says whether it exists. */
function touch(path: string): boolean {
  try {
    utimesSync(path, new Date(), new Date());
    return true;
  } catch {
    return existsSync(path);
  }
}

/**
 * One output's place in the shared cache. Which files a conversion reads is known only afterwards, so the key covers the
 * main file alone, and leads to an entry for each state of the others. A store that fails only costs time.
 */
export class SharedOutput {
  /** About the cache, not the asset, so no stamp repeats them. */
  readonly notes: Diagnostic[] = [];

  constructor(
    private readonly root: string,
    private readonly target: Target,
    private readonly config: Config,
  ) {}

  restore(): Restored | undefined {
    const { input, output } = this.target;
    const survey = new Survey();
    for (const path of this.candidates()) {
      const entry = this.sound(path, readEntry(path));
      if (!entry) continue;
      const { inputs: expected, lookups, diagnostics } = placedAt(dirname(input), entry);
      const inputs = survey.agreesWith(lookups) ? survey.confirmAll(expected) : undefined;
      const files = inputs && this.filesOf(entry);
      if (!inputs || !files) continue;
      touch(path);
      const placed = diagnostics.map((item, index) =>
        entry.diagnostics[index].file === THE_OUTPUT ? { ...item, file: output } : item,
      );
      return { inputs, lookups, diagnostics: placed, files };
    }
    return undefined;
  }

  has(stamp: Stamp): boolean {
    return touch(this.entryFor(stamp).path);
  }

  /** Without `files`, they are read from the output. The entry goes last, so it never names a file that is to come. */
  store(stamp: Stamp, files?: readonly OutputFile[]): void {
    try {
      for (const [index, { path, sha256: hash }] of stamp.outputs.entries()) {
        const stored = filePath(this.root, hash);
        if (typeof readVerified(stored) !== 'string') continue;
        const bytes = files?.[index].bytes ?? readFileSync(path);
        if (!files && sha256(bytes) !== hash) return;
        writeAtomically(stored, bytes);
      }
      const { path, text } = this.entryFor(stamp);
      writeAtomically(path, Buffer.from(text));
    } catch (error) {
      const message = `outputs are not added to the shared cache: ${systemReason(error)}`;
      const hint = 'Unless it is meant to be read-only, check its permissions and that the disk has room.';
      this.notes.push(createDiagnostic('info', 'cache-unwritable', message, { file: this.root }, hint));
    }
  }

  private folderFor(inputHash: string): string {
    const { input, output } = this.target;
    const recipe = recipeOf(this.target, this.config, dirname(input));
    return entryFolder(this.root, sha256(JSON.stringify([recipe, inputHash, basename(output)])));
  }

  /** The most recently used first. */
  private candidates(): string[] {
    const { input } = this.target;
    try {
      const folder = this.folderFor(sha256(readWithStat(input).bytes));
      return namesIn(folder)
        .filter((name) => HASH_NAME.test(name))
        .map((name) => join(folder, name))
        .map((path) => ({ path, used: statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0 }))
        .sort((a, b) => b.used - a.used)
        .map(({ path }) => path);
    } catch {
      // The conversion will say what is wrong with the input.
      return [];
    }
  }

  private entryFor(stamp: Stamp): { path: string; text: string } {
    const { input, output } = this.target;
    const { inputs, lookups, diagnostics } = seenFrom(dirname(input), stamp);
    const entry: Entry = {
      inputs: inputs.map(({ path, sha256: hash }) => ({ path, sha256: hash, stat: null })),
      lookups,
      diagnostics: diagnostics.map((item, index) =>
        stamp.diagnostics[index].file === output ? { ...item, file: THE_OUTPUT } : item,
      ),
      outputs: stamp.outputs.map(({ path, sha256: hash }) => ({
        path: portablePath(dirname(output), path),
        sha256: hash,
      })),
    };
    const text = JSON.stringify(entry);
    const inputHash = stamp.inputs.find(({ path }) => path === input)?.sha256 ?? '';
    return { path: join(this.folderFor(inputHash), sha256(text)), text };
  }

  private filesOf({ outputs }: Entry): OutputFile[] | undefined {
    const files: OutputFile[] = [];
    for (const { path, sha256: hash } of outputs) {
      const stored = filePath(this.root, hash);
      const bytes = this.sound(stored, readVerified(stored));
      if (!bytes) return undefined;
      files.push({ path, bytes });
    }
    return files;
  }

  /** Drops what is damaged. What is missing has been pruned. */
  private sound<T extends object>(path: string, content: T | 'missing' | 'damaged'): T | undefined {
    if (content === 'damaged') {
      const message = 'this file of the shared cache is damaged, and was not used';
      this.notes.push(
        createDiagnostic('info', 'cache-damaged', message, { file: path }, 'If it recurs, check the disk.'),
      );
      try {
        rmSync(path, { force: true });
      } catch {
        // A read-only cache keeps it.
      }
    }
    return typeof content === 'string' ? undefined : content;
  }
}
