import type { BuildOutput, BuildResult } from '../../src/index.js';
import { describeLocation, type Diagnostic } from '../../src/support/diagnostics.js';
import { describeReason } from './build-log.js';
import { printable, shortPath } from './terminal.js';

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

function escaped(text: string): string {
  return printable(text).replace(/[&<>"]|[\ufffe\uffff\p{Cs}]/gu, (character) => ESCAPES[character] ?? '\ufffd');
}

function lineOf({ severity, code, message, file, line, hint }: Diagnostic): string {
  const location = describeLocation({ file: file && shortPath(file), line });
  return `${location && `${location}: `}${severity}[${code}]: ${message}${hint ? ` (${hint})` : ''}`;
}

function failureOf({ status, reasons, diagnostics }: BuildOutput): string[] {
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  if (status !== 'failed' && status !== 'stale') return [];
  const [type, message, lines] =
    status === 'stale'
      ? ['stale', 'the output is not up to date', reasons.map(describeReason)]
      : [errors[0].code, errors[0].message, errors.map(lineOf)];
  return [`<failure type="${type}" message="${escaped(message)}">${lines.map(escaped).join('\n')}</failure>`];
}

function testCase(entry: BuildOutput): string {
  const [input, output] = [entry.input, entry.output].map((path) => escaped(shortPath(path)));
  const notes = entry.diagnostics.filter(({ severity }) => severity !== 'error').map(lineOf);
  const inner = [...failureOf(entry), `<system-out>${[entry.status, ...notes].map(escaped).join('\n')}</system-out>`];
  const open = `<testcase classname="${input}" name="${output}" file="${input}" time="${entry.seconds}">`;
  return `    ${open}\n${inner.map((line) => `      ${line}\n`).join('')}    </testcase>\n`;
}

/** One test case for each output. A failed or stale one is a failure. */
export function formatJunit({ outputs, failed, stale }: BuildResult, seconds: number): string {
  const totals = `tests="${outputs.length}" failures="${failed + stale}" errors="0" time="${seconds.toFixed(3)}"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>\n',
    `<testsuites name="simkiln" ${totals}>\n`,
    `  <testsuite name="simkiln build" ${totals} skipped="0">\n`,
    ...outputs.map(testCase),
    '  </testsuite>\n</testsuites>\n',
  ].join('');
}
