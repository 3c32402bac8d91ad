import { fail, type SourceLocation } from '../../support/diagnostics.js';

const LIMITS = {
  prims: [500_000, 'the stage has more than # prims'],
  depth: [1000, 'prims are nested more than # deep'],
  layers: [10_000, 'a layer has more than # sublayers, counting theirs'],
  nesting: [100, 'layers, packages or arcs lead through more than # others'],
  primArcs: [5000, 'a prim is composed of more than # arcs'],
  stageArcs: [10_000_000, 'the stage is composed of more than # arcs'],
} as const;

export function checkLimit(name: keyof typeof LIMITS, count: number, at: SourceLocation | undefined): void {
  const [limit, message] = LIMITS[name];
  if (count <= limit) return;
  const hint = 'Look for references or sublayers that multiply one another, or split the stage.';
  fail('limit-exceeded', message.replace('#', limit.toLocaleString('en-US')), at, hint);
}
