import type { Element } from '../../model/element.js';
import type { Shape } from '../../model/shape.js';
import type { Part, Severity, SourceLocation } from '../../support/diagnostics.js';

/** What a rule says, before it has a severity. */
export interface Finding {
  part: Part;
  otherPart?: Part;
  at?: SourceLocation;
  message: string;
  /** In place of the rule's remedy. */
  hint?: string;
  /** In place of the rule's own severity, where the engine is known or likely to cope. A configured one still wins. */
  milder?: Severity;
}

export function about(kind: Part['kind'], { name, source }: Element, predicate: string): Finding {
  return { part: { kind, name }, at: source, message: `${kind} "${name}" ${predicate}` };
}

/** Shapes often have no name, so one goes by its link, if it has one. */
export function ownerOf({ name, body, frame }: Shape): Part {
  const link = frame ?? body;
  return link === null ? { kind: 'shape', name } : { kind: 'link', name: link };
}

export function describePart({ kind, name }: Part): string {
  return name === '' ? `an unnamed ${kind}` : `${kind} "${name}"`;
}

export const brief = (value: number): string => String(Number(value.toPrecision(3)));

export const length = (metres: number): string =>
  Math.abs(metres) < 1 ? `${brief(metres * 1000)} mm` : `${brief(metres)} m`;
