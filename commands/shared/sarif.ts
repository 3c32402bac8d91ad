import { pathToFileURL } from 'node:url';
import { RULES, type Rule } from '../../src/checks/rules/table.js';
import type { Diagnostic, DiagnosticCode } from '../../src/support/diagnostics.js';
import { isRemote } from '../../src/support/remote.js';
import { repositoryPath } from './annotations.js';
import { printableJson } from './terminal.js';

declare const SIMKILN_VERSION: string;

const LEVELS = { error: 'error', warning: 'warning', info: 'note' } as const;
const RULE_OF: Partial<Record<DiagnosticCode, Rule>> = RULES;

function describeRule(code: DiagnosticCode): object {
  const rule = RULE_OF[code];
  const summary = rule?.summary ?? `The diagnostic ${code}.`;
  const reason = rule?.reason ?? 'Part of the asset could not be read as it is written.';
  return {
    id: code,
    shortDescription: { text: summary },
    fullDescription: { text: reason },
    help: { text: `${reason} ${rule?.remedy ?? 'Follow the hint in the message.'}` },
    defaultConfiguration: { level: LEVELS[rule?.severity ?? 'warning'] },
  };
}

function uriOf(file: string): string {
  if (isRemote(file)) return new URL(file).href;
  return repositoryPath(file)?.split('/').map(encodeURIComponent).join('/') ?? pathToFileURL(file).href;
}

function locationOf({ file, line, part, otherPart }: Diagnostic): object {
  return {
    // Code scanning wants a line even in a binary file.
    physicalLocation:
      file === null ? undefined : { artifactLocation: { uri: uriOf(file) }, region: { startLine: line ?? 1 } },
    logicalLocations: part && (otherPart ? [part, otherPart] : [part]),
  };
}

/** A SARIF 2.1.0 log. Its rules are those of `check`, then the codes of any other diagnostics. */
export function formatSarif(diagnostics: readonly Diagnostic[]): string {
  const codes = [...new Set([...(Object.keys(RULES) as DiagnosticCode[]), ...diagnostics.map(({ code }) => code)])];
  const results = diagnostics.map((diagnostic) => {
    const { code, severity, message, hint } = diagnostic;
    // Square brackets would make links.
    const text = (hint ? `${message}. ${hint}` : message).replace(/[[\]]/g, '\\$&');
    return {
      ruleId: code,
      ruleIndex: codes.indexOf(code),
      level: LEVELS[severity],
      message: { text },
      locations: [locationOf(diagnostic)],
    };
  });
  const driver = { name: 'simkiln', semanticVersion: SIMKILN_VERSION, rules: codes.map(describeRule) };
  const log = {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver }, results }],
  };
  return printableJson(log);
}
