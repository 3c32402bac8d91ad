import { groupBy } from '../../src/support/collections.js';
import { describeLocation, type Diagnostic } from '../../src/support/diagnostics.js';
import { paint, printable, shortPath } from './terminal.js';

const SHOWN_PER_GROUP = { error: Infinity, warning: 3, info: 3 };
const COLORS = { error: 'red', warning: 'yellow', info: 'cyan' } as const;
// The worst comes last, where the eye lands.
const ORDER = ['info', 'warning', 'error'];

function headline({ severity, code, message, file, line }: Diagnostic): string {
  const location = printable(describeLocation({ file: file && shortPath(file), line }));
  const label = paint(process.stderr, COLORS[severity], `${severity}[${code}]`);
  return `${location && `${location}: `}${label}: ${printable(message)}`;
}

/** Repeats of one kind are grouped under one hint, and unless `all` is set, cut short. Repairs never are. */
export function formatDiagnostics(diagnostics: readonly Diagnostic[], all: boolean): string {
  const sorted = diagnostics.toSorted((a, b) => ORDER.indexOf(a.severity) - ORDER.indexOf(b.severity));
  const lines: string[] = [];
  for (const group of groupBy(sorted, ({ severity, code, hint }) => [severity, code, hint].join()).values()) {
    const [{ severity, code, hint }] = group;
    const limit = code === 'repaired' ? Infinity : SHOWN_PER_GROUP[severity];
    const shown = all || group.length <= limit + 1 ? group : group.slice(0, limit);
    for (const diagnostic of shown) lines.push(headline(diagnostic));
    const hidden = group.length - shown.length;
    if (hidden > 0) lines.push(paint(process.stderr, 'dim', `  … and ${hidden} more like this; --verbose lists them`));
    if (hint) lines.push(`  ${paint(process.stderr, 'bold', 'hint')}: ${printable(hint)}`);
  }
  return lines.map((line) => `${line}\n`).join('');
}
