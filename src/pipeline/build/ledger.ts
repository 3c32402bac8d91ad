// When a build finds nothing to do, it notes every file and folder that told it so. While their sizes and times stay the
// same, the next build need neither plan nor read a stamp.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { BuildSettings } from '../../schemas/build-options.js';
import type { Config } from '../../schemas/options.js';
import { sha256, signatureOf } from '../../support/files.js';
import type { Lookup } from '../../support/lookups.js';
import { childOf } from '../../support/paths.js';
import { writeAtomically } from '../atomic-write.js';
import { BUILD_FINGERPRINT } from '../fingerprint.js';
import { STAMP_FOLDER } from '../stamp.js';
import { Survey } from '../survey.js';
import type { Observer } from './builder.js';
import type { PlannedOutput } from './collisions.js';
import { outFolder, type LoadedManifest } from './manifest.js';
import type { BuildResult } from './result.js';
import type { Verdict } from './triage.js';

interface Entries {
  key: string;
  paths: string[];
  signatures: (string | null)[];
  lookups: Lookup[];
  result: BuildResult;
}

export class Ledger implements Observer {
  private readonly path: string;
  private readonly key: string;
  private readonly started = Date.now();
  private readonly signatures = new Map<string, string | null>();
  private readonly lookups = new Map<string, Lookup>();
  private isIdle = true;

  constructor(loaded: LoadedManifest, settings: BuildSettings, config: Config) {
    const { outputs, exclude, shard } = settings;
    const out = outFolder(loaded, settings);
    this.path = join(out, STAMP_FOLDER, `build${shard ? `-${shard.index}-of-${shard.count}` : ''}.ledger`);
    const request = [BUILD_FINGERPRINT, loaded.folder, loaded.manifest, out, outputs, exclude, shard, config];
    this.key = sha256(JSON.stringify(request));
  }

  /** The last result, if nothing has changed since. */
  lastResult(): BuildResult | undefined {
    try {
      const { key, paths, signatures, lookups, result } = JSON.parse(readFileSync(this.path, 'utf8')) as Entries;
      const holds =
        key === this.key && paths.every((path, index) => signatureOf(path, this.started) === signatures[index]);
      return holds && new Survey().agreesWith(lookups) ? result : undefined;
    } catch {
      return undefined;
    }
  }

  note({ config }: PlannedOutput, { outcome }: Required<Verdict>, wasWorkedOn: boolean): void {
    // A shared cache has to hear that its entries are still in use.
    this.isIdle &&= !wasWorkedOn && outcome.status === 'cached' && !config.cacheDir;
    if (!this.isIdle || !outcome.trace) return;
    for (const { path, stat } of [...outcome.trace.inputs, ...outcome.files]) this.signatures.set(path, stat);
    for (const lookup of outcome.trace.lookups) {
      const { kind, subject, name, result } = lookup;
      if (kind === 'package-name' && result !== null) this.sign(childOf(subject, 'package.xml'));
      else this.lookups.set(`${kind}\0${subject}\0${name}`, lookup);
    }
  }

  /** `consulted` gives what the plan depends on. */
  save(result: BuildResult, consulted: () => string[]): void {
    if (!this.isIdle || result.outputs.length === 0) return;
    for (const path of consulted()) this.sign(path);
    const [paths, signatures] = [[...this.signatures.keys()], [...this.signatures.values()]];
    if (signatures.includes(null)) return;
    const entries: Entries = { key: this.key, paths, signatures, lookups: [...this.lookups.values()], result };
    try {
      writeAtomically(this.path, Buffer.from(JSON.stringify(entries)));
    } catch {
      // It only saves time.
    }
  }

  /** What was already old at the start cannot have changed since this build looked at it. */
  private sign(path: string): void {
    if (!this.signatures.has(path)) this.signatures.set(path, signatureOf(path, this.started));
  }
}
