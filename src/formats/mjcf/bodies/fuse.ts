import { text } from '../values.js';
import type { BodyScope } from './scope.js';
import type { BodyNode } from './tree.js';

const BODY_REFERENCES = ['body', 'body1', 'body2', 'subtree1', 'subtree2', 'objname', 'refname', 'target'];

/** Under `fusestatic`, the body that MuJoCo makes each jointless one part of. It spares those that are referred to. */
export function fusedHosts({ document, nodes }: BodyScope): Map<BodyNode, BodyNode> {
  const hosts = new Map<BodyNode, BodyNode>();
  if (!document.compiler.fuseStatic) return hosts;
  const { contacts, equalities, actuators, sensors } = document;
  const optics = nodes.flatMap((node) => [...node.all('camera'), ...node.all('light')]).map(({ spec }) => spec);
  const referrers = [...contacts, ...equalities, ...actuators, ...sensors, ...optics];
  const named = new Set(
    referrers.flatMap((spec) => BODY_REFERENCES.flatMap((attribute) => text(spec, attribute) ?? [])),
  );
  const gauges = new Set(
    sensors.filter(({ tag }) => ['force', 'torque'].includes(tag)).map((spec) => text(spec, 'site')),
  );

  for (const node of nodes) {
    if (!node.parent || node.weld === node || named.has(node.spec.name) || text(node.spec, 'fuse') === 'false')
      continue;
    if (node.all('site').some(({ spec }) => gauges.has(spec.name))) continue;
    hosts.set(node, hosts.get(node.parent) ?? node.parent);
  }
  return hosts;
}

export function reportFuseStatic(scope: BodyScope): void {
  const first = [...fusedHosts(scope).keys()].at(0);
  if (!first) return;
  const message = `fusestatic was not applied: jointless bodies such as "${first.spec.name}" were kept, on fixed joints`;
  scope.diagnostics.info('ignored-element', message, first.spec, 'Use --merge-joints to fuse them.');
}
