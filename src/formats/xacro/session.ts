import { dirname, relative } from 'node:path';
import {
  createDiagnostic,
  SimkilnError,
  type Diagnostic,
  type DiagnosticCode,
  type Severity,
  type SourceLocation,
} from '../../support/diagnostics.js';
import { didYouMean } from '../../support/suggest.js';
import type { ReadContext } from '../format.js';
import { LimitError, PythonError, resetLimits, spend } from './python/limits.js';
import type { Expression } from './python/syntax.js';

const MAX_ERRORS = 25;
const MAX_NOTES = 1000;
const CHAIN_ENDS = 5;
const LIMIT_HINT = 'Look for a macro, an include or an expression that repeats without end.';

/** One link of the call chain: what was entered, and from where. */
interface Frame {
  what: string;
  from: SourceLocation;
}

/** What one expansion knows: its arguments, where it is, and how it got there. */
export class Session {
  /** The element that is being expanded. */
  at: SourceLocation;
  /** The main file, then the includes that are open. */
  readonly files: string[];
  readonly parsed = new Map<string, Expression>();
  private readonly chain: Frame[] = [];
  private readonly args: Map<string, string>;
  private readonly argsRead = new Set<string>();
  private errors = 0;
  private notes = 0;

  constructor(
    readonly context: ReadContext,
    root: SourceLocation,
  ) {
    this.at = root;
    this.files = [root.file];
    this.args = new Map(Object.entries(context.options.args ?? {}));
    resetLimits();
  }

  /** As in xacro, this is the file being included, which inside a macro is not the file that defines it. */
  get folder(): string {
    return dirname(this.files[this.files.length - 1]);
  }

  resolve(path: string): string {
    return this.context.files.resolve(this.folder, path);
  }

  shortPath(file: string): string {
    return relative(dirname(this.files[0]), file).replaceAll('\\', '/');
  }

  findArg(name: string): string | undefined {
    this.argsRead.add(name);
    return this.args.get(name);
  }

  arg(name: string): string {
    const hint = `${didYouMean(name, this.args.keys())}Give it with --arg ${name}=VALUE, or declare a default with <xacro:arg> before this line.`;
    return this.findArg(name) ?? this.fail(`argument "${name}" has no value`, hint);
  }

  declareArg(name: string, fallback: () => string): void {
    if (!this.args.has(name)) this.args.set(name, fallback());
  }

  reportUnusedArgs(): void {
    for (const name of Object.keys(this.context.options.args ?? {})) {
      if (this.argsRead.has(name)) continue;
      const hint = `${didYouMean(name, this.argsRead)}Correct its name, or leave it out.`;
      this.context.diagnostics.warn('option-unused', `nothing reads argument "${name}"`, { file: this.files[0] }, hint);
    }
  }

  /** Runs a step at another place, as one more link of the chain. `what` reads well before "file:line". */
  inside<T>(what: string, at: SourceLocation, step: () => T): T {
    const from = this.at;
    this.chain.push({ what, from });
    this.at = at;
    try {
      return this.guard(step);
    } finally {
      this.chain.pop();
      this.at = from;
    }
  }

  /** Gives what the evaluator throws a place and a chain, while they are still known. */
  guard<T>(step: () => T): T {
    try {
      return step();
    } catch (error) {
      if (error instanceof PythonError) this.fail(error.message, 'Correct the expression.');
      if (error instanceof LimitError) this.fail(error.message, LIMIT_HINT, 'limit-exceeded');
      // The engine's own bounds, on the stack for one, may be met before ours.
      if (error instanceof RangeError)
        this.fail('the expansion is too deep or too large', LIMIT_HINT, 'limit-exceeded');
      throw error;
    }
  }

  /** Adds the chain to the errors of a step that knows nothing of xacro, such as reading a file. */
  chained<T>(step: () => T): T {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof SimkilnError)) throw error;
      throw new SimkilnError(
        error.diagnostics.map((cause) => ({ ...cause, message: cause.message + this.describeChain() })),
      );
    }
  }

  /** Records a failure that later elements do not depend on, so that one run reports several. */
  attempt<T>(step: () => T): T | undefined {
    try {
      return this.guard(step);
    } catch (error) {
      if (!(error instanceof SimkilnError) || isFatal(error) || ++this.errors >= MAX_ERRORS) throw error;
      this.context.diagnostics.absorb(error);
      return undefined;
    }
  }

  fail(message: string, hint: string, code: DiagnosticCode = 'xacro-error'): never {
    throw new SimkilnError([this.diagnostic('error', code, message, hint)]);
  }

  note(severity: Severity, message: string, hint?: string, code: DiagnosticCode = 'xacro-message'): void {
    spend(message.length);
    const { diagnostics } = this.context;
    if (++this.notes <= MAX_NOTES) return diagnostics.add(this.diagnostic(severity, code, message, hint));
    diagnostics.warn('xacro-message', `only the first ${MAX_NOTES} messages are shown`, { file: this.files[0] });
  }

  private diagnostic(severity: Severity, code: DiagnosticCode, message: string, hint?: string): Diagnostic {
    return createDiagnostic(severity, code, message + this.describeChain(), this.at, hint);
  }

  private describeChain(): string {
    const links = this.chain
      .map(({ what, from }) => `${what} ${this.shortPath(from.file)}:${from.line ?? 1}`)
      .reverse();
    const hidden = links.length - 2 * CHAIN_ENDS;
    if (hidden > 1) links.splice(CHAIN_ENDS, hidden, `${hidden} more`);
    return links.length === 0 ? '' : ` (${links.join('; ')})`;
  }
}

/** A bound was met, or the file itself asked to stop. */
export function isFatal({ diagnostics }: SimkilnError): boolean {
  return diagnostics.some(({ code }) => code === 'limit-exceeded' || code === 'xacro-message');
}

export function abridged(text: string): string {
  return text.length > 100 ? `${text.slice(0, 100)}…` : text;
}
