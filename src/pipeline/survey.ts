import { remember } from '../support/collections.js';
import { confirm, type FileRecord } from '../support/files.js';
import { answer, SEARCH_VARIABLES, type Lookup } from '../support/lookups.js';

/** What the machine holds now. Each question is asked once, however many outputs depend on it. */
export class Survey {
  private readonly answers = new Map<string, string | null>();
  private readonly hasSearchPath = SEARCH_VARIABLES.some((variable) => process.env[variable]);
  private readonly records = new Map<string, FileRecord>();

  answer({ kind, subject, name }: Lookup): string | null {
    if (kind === 'package-installed' && !this.hasSearchPath) return null;
    return remember(this.answers, `${kind}\0${subject}\0${name}`, () => answer(kind, subject, name));
  }

  agreesWith(lookups: readonly Lookup[]): boolean {
    return lookups.every((lookup) => this.answer(lookup) === lookup.result);
  }

  /** The record with the file's present size and times, if its content is still the same. */
  confirm(record: FileRecord): FileRecord | undefined {
    const known = this.records.get(record.path);
    if (known) return known.sha256 === record.sha256 ? known : undefined;
    const current = confirm(record);
    if (current) this.records.set(record.path, current);
    return current;
  }

  confirmAll(records: readonly FileRecord[]): FileRecord[] | undefined {
    const confirmed: FileRecord[] = [];
    for (const record of records) {
      const current = this.confirm(record);
      if (!current) return undefined;
      confirmed.push(current);
    }
    return confirmed;
  }
}
