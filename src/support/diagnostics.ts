/** The codes of `check`'s rules. `docs/check.md` explains each. */
export const RULE_CODES = [
  'impossible-inertia',
  'implausible-inertia',
  'missing-mass',
  'center-of-mass-outside',
  'extreme-mass-ratio',
  'suspicious-size',
  'reversed-limits',
  'zero-range',
  'zero-effort',
  'zero-velocity',
  'unstable-gains',
  'broken-mimic',
  'mimic-out-of-range',
  'missing-collider',
  'dense-collider',
  'open-collider',
  'inside-out-collider',
  'overlapping-colliders',
  'inverted-element',
  'sliver-element',
  'unstable-soft-body',
  'unfit-particle-grid',
  'overpacked-particles',
] as const;

export type RuleCode = (typeof RULE_CODES)[number];

/** Stable identifiers of what can go wrong. `docs/diagnostics.md` explains each. */
export const DIAGNOSTIC_CODES = [
  'usage',
  'invalid-option',
  'unmatched-pattern',
  'option-unused',
  'unsupported-format',
  'file-not-found',
  'file-unreadable',
  'outside-root',
  'remote-refused',
  'lfs-pointer',
  'text-encoding',
  'package-not-found',
  'path-repaired',
  'malformed-xml',
  'malformed-usd',
  'xacro-error',
  'xacro-message',
  'substitution-expanded',
  'include-cycle',
  'limit-exceeded',
  'invalid-value',
  'missing-value',
  'duplicate-name',
  'unknown-reference',
  'invalid-tree',
  'ignored-element',
  'unsupported-feature',
  'nonstandard',
  'suspicious-limit',
  'suspicious-orientation',
  'convention-assumed',
  'mimic-dropped',
  'mesh-missing',
  'mesh-invalid',
  'mesh-empty',
  'mesh-open',
  'mesh-repaired',
  'mesh-feature-dropped',
  'terrain-invalid',
  'terrain-gaps',
  'material-missing',
  'texture-missing',
  'texture-invalid',
  'inertia-invented',
  'mass-from-shapes',
  'mass-borrowed',
  'mass-invented',
  'material-invented',
  'non-manifold',
  'meshed',
  'coarse-soft-body',
  'link-as-frame',
  'collider-approximated',
  'particles-made',
  'repaired',
  'scaled',
  'left-out',
  'name-changed',
  'limit-added',
  'kept-as-data',
  'engine-specific',
  'not-representable',
  'not-compared',
  ...RULE_CODES,
  'start-pose',
  'stand-in-gains',
  'diverged',
  'chatter',
  'sag',
  'fell',
  'tracking-error',
  'limit-violated',
  'penetration',
  'self-contact',
  'engine-failed',
  'serve-failed',
  'command-dropped',
  'view-failed',
  'verify-failed',
  'strict',
  'output-is-input',
  'output-collision',
  'stale-output',
  'write-failed',
  'cache-damaged',
  'cache-unwritable',
  'worker-failed',
  'queue-failed',
  'internal-error',
] as const;

export type DiagnosticCode = (typeof DIAGNOSTIC_CODES)[number];

/** An error stops the job. A warning is a loss or an invention, and fails `strict`. An info is a harmless or requested change. */
export type Severity = 'error' | 'warning' | 'info';

export interface SourceLocation {
  file: string;
  /** Counted from 1. Absent for binary files. */
  line?: number;
}

/** A part of an asset, by its name in the source. */
export interface Part {
  kind: 'asset' | 'link' | 'joint' | 'shape' | 'mesh' | 'actuator' | 'tendon' | 'soft body' | 'particle set';
  name: string;
}

export interface Diagnostic {
  severity: Severity;
  code: DiagnosticCode;
  message: string;
  file: string | null;
  line: number | null;
  /** What to do about it. */
  hint: string | null;
  /** What the finding of a rule is about. Other diagnostics have none. */
  part?: Part;
  /** The second part of a finding that has two, such as the link that is overlapped. */
  otherPart?: Part;
}

/** Marks a fault in the source that reading mends or refuses, so that its rule could not find it in the Asset. */
export interface Fault extends Part {
  rule: RuleCode;
}

export const jointFault = (rule: RuleCode, name: string): Fault => ({ rule, kind: 'joint', name });
export const linkFault = (rule: RuleCode, name: string): Fault => ({ rule, kind: 'link', name });

export function createDiagnostic(
  severity: Severity,
  code: DiagnosticCode,
  message: string,
  at?: SourceLocation,
  hint?: string,
): Diagnostic {
  return { severity, code, message, file: at?.file ?? null, line: at?.line ?? null, hint: hint ?? null };
}

export function describeLocation({ file, line }: Pick<Diagnostic, 'file' | 'line'>): string {
  if (file === null) return '';
  return line === null ? file : `${file}:${line}`;
}

/** The one error type that the library throws. */
export class SimkilnError extends Error {
  override readonly name = 'SimkilnError';
  /** Everything found up to the failure, warnings included. */
  readonly diagnostics: Diagnostic[];

  constructor(diagnostics: Diagnostic[]) {
    const errors = diagnostics.filter(({ severity }) => severity === 'error');
    const causes = errors.length > 0 ? errors : diagnostics.filter(({ severity }) => severity === 'warning');
    super(causes.map((cause) => [describeLocation(cause), cause.message].filter(Boolean).join(': ')).join('\n'));
    this.diagnostics = diagnostics;
  }
}

/** What an error has to say. Any but a `SimkilnError` is our own fault. */
export function diagnosticsOf(error: unknown, at?: SourceLocation): Diagnostic[] {
  if (error instanceof SimkilnError) return error.diagnostics;
  const detail = error instanceof Error ? (error.stack ?? error.message) : String(error);
  const hint = 'This is a fault in simkiln. Please report it, with the input if you can.';
  return [createDiagnostic('error', 'internal-error', detail.replace(/\s+/g, ' '), at, hint)];
}

/** Gives up on the current file or element. `Diagnostics.attempt` records the error and carries on with the next. */
export function fail(code: DiagnosticCode, message: string, at?: SourceLocation, hint?: string): never {
  throw new SimkilnError([createDiagnostic('error', code, message, at, hint)]);
}

const identityOf = ({ code, message, file, line }: Diagnostic): string => [code, message, file, line].join('\0');

/** Collects the diagnostics of one job, in order and without repeats. */
export class Diagnostics {
  readonly list: Diagnostic[] = [];
  /** What was said of each fault, whether or not it is in the list. */
  readonly faults = new Map<Diagnostic, Fault>();
  /** Leaves faults to their rules: they stay out of the list, and so stop nothing. */
  defersFaults = false;
  private readonly seen = new Set<string>();

  add(diagnostic: Diagnostic, fault?: Fault): void {
    if (fault) this.faults.set(diagnostic, fault);
    if (fault && this.defersFaults) return;
    const key = identityOf(diagnostic);
    if (this.seen.has(key)) return;
    this.seen.add(key);
    this.list.push(diagnostic);
  }

  error(code: DiagnosticCode, message: string, at?: SourceLocation, hint?: string, fault?: Fault): void {
    this.add(createDiagnostic('error', code, message, at, hint), fault);
  }

  warn(code: DiagnosticCode, message: string, at?: SourceLocation, hint?: string, fault?: Fault): void {
    this.add(createDiagnostic('warning', code, message, at, hint), fault);
  }

  info(code: DiagnosticCode, message: string, at?: SourceLocation, hint?: string): void {
    this.add(createDiagnostic('info', code, message, at, hint));
  }

  /** Records a fault that only its rule reports. */
  noteFault(fault: Fault, message: string, at?: SourceLocation, hint?: string): void {
    this.faults.set(createDiagnostic('warning', fault.rule, message, at, hint), fault);
  }

  inherit({ list, faults }: Diagnostics): void {
    for (const diagnostic of list) this.add(diagnostic);
    for (const [diagnostic, fault] of faults) this.faults.set(diagnostic, fault);
  }

  /** Takes out of the list what another diagnostic is about to say better. */
  withdraw(isSuperseded: (diagnostic: Diagnostic) => boolean): void {
    for (let index = this.list.length - 1; index >= 0; index--) {
      if (isSuperseded(this.list[index])) this.seen.delete(identityOf(this.list.splice(index, 1)[0]));
    }
  }

  /** Runs one step. If it calls `fail`, records the error and returns undefined, so that a run reports every error. */
  attempt<T>(step: () => T, fault?: Fault): T | undefined {
    try {
      return step();
    } catch (error) {
      this.absorb(error, fault);
      return undefined;
    }
  }

  async attemptAsync<T>(step: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await step();
    } catch (error) {
      this.absorb(error);
      return undefined;
    }
  }

  /** Records a `SimkilnError`, and rethrows anything else. */
  absorb(error: unknown, fault?: Fault): void {
    if (!(error instanceof SimkilnError)) throw error;
    for (const diagnostic of error.diagnostics) this.add(diagnostic, fault);
  }

  throwIfErrors(): void {
    if (this.list.some(({ severity }) => severity === 'error')) throw new SimkilnError([...this.list]);
  }
}
