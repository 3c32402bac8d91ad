import { isAbsolute, join, resolve } from 'node:path';
import { WIDEN_ROOT, type Confinement } from './confinement.js';
import { createDiagnostic, fail, type Diagnostic, type SourceLocation } from './diagnostics.js';
import { readWithStat, sha256, systemReason, type FileRecord } from './files.js';
import { answer, type Lookup, type LookupKind } from './lookups.js';
import { isInside } from './paths.js';
import { asBuffer, type SourceFile } from './source-file.js';

const LFS_SIGNATURE = 'version https://git-lfs.github.com/spec/';

function readOrExplain(path: string, at: SourceLocation): ReturnType<typeof readWithStat> {
  try {
    return readWithStat(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT')
      fail('file-not-found', `${path} does not exist`, at, 'Check the path.');
    if (error instanceof RangeError)
      fail('limit-exceeded', `${path} cannot be read: ${error.message}`, at, 'Split or simplify it.');
    const hint = 'Check that it is a file, and that you may read it.';
    fail('file-unreadable', `${path} cannot be read: ${systemReason(error)}`, at, hint);
  }
}

/** The one way that a job reads the outside world. It remembers every answer, which is what the cache checks. */
export class TrackedFiles {
  readonly records = new Map<string, FileRecord>();
  readonly lookups = new Map<string, Lookup>();
  /** Folders whose absolute paths an asset was told, as by `$(find)`, and which therefore move with it. */
  readonly toldFolders = new Set<string>();
  /** What the asset asked for, and the confinement passed off as absent. */
  readonly refusals = new Map<string, Diagnostic>();

  constructor(public confinement?: Confinement) {}

  /** Resolves a path as an asset spells it. An absolute one ties the result to this place on disk. */
  resolve(folder: string, typed: string): string {
    const path = resolve(folder, typed);
    if (this.confinement?.allows(path) === false) this.refuse(this.confinement.describe(path));
    if (isAbsolute(typed) && ![...this.toldFolders].some((told) => isInside(told, path))) this.lookUp('location', path);
    return path;
  }

  /** Takes on what another job has seen. */
  inherit({ records, lookups, refusals }: TrackedFiles): void {
    for (const [path, record] of records) this.records.set(path, record);
    for (const [key, lookup] of lookups) this.lookups.set(key, lookup);
    for (const [key, refusal] of refusals) this.refusals.set(key, refusal);
  }

  /** `path` is absolute. `at` is the place that names the file, if another file does. */
  read(path: string, at: SourceLocation = { file: path }): SourceFile & { sha256: string } {
    this.confinement?.require(path, at);
    const { bytes, stat } = readOrExplain(path, at);
    const record = { path, stat, sha256: sha256(bytes) };
    if (!this.records.has(path)) this.records.set(path, record);
    if (asBuffer(bytes).toString('latin1', 0, LFS_SIGNATURE.length) === LFS_SIGNATURE) {
      fail('lfs-pointer', `${path} is a Git LFS pointer, not the file itself`, at, 'Run `git lfs pull`.');
    }
    return { path, bytes, sha256: record.sha256 };
  }

  /** `subject` is an absolute path, except for `env`. */
  lookUp(kind: LookupKind, subject: string, name = ''): string | null {
    const key = [kind, subject, name].join('\0');
    let lookup = this.lookups.get(key);
    if (!lookup && this.hides(kind, subject)) return null;
    if (!lookup) this.lookups.set(key, (lookup = { kind, subject, name, result: answer(kind, subject, name) }));
    return lookup.result;
  }

  isFile(path: string): boolean {
    return this.lookUp('type', path) === 'file';
  }

  isFolder(path: string): boolean {
    return this.lookUp('type', path) === 'folder';
  }

  /** Under a root there is none, since that is where CI keeps its secrets. */
  env(name: string): string | undefined {
    if (!this.confinement) return this.lookUp('env', name) === null ? undefined : process.env[name];
    this.refuse(`environment variable ${name} is hidden under a root`, 'Make it an argument, and give it with --arg.');
    return undefined;
  }

  private refuse(what: string, hint = WIDEN_ROOT): void {
    this.refusals.set(
      what,
      createDiagnostic('warning', 'outside-root', `${what}, and was taken to be absent`, undefined, hint),
    );
  }

  private hides(kind: LookupKind, subject: string): boolean {
    const { confinement } = this;
    if (!confinement || kind === 'cwd' || kind === 'location') return false;
    const path = kind === 'package-name' ? join(subject, 'package.xml') : subject;
    if (confinement.allows(path) || (kind === 'type' && confinement.leadsToRoot(path))) return false;
    if (confinement.seemsInside(path)) this.refuse(confinement.describe(path));
    return true;
  }
}
