import type { Asset } from '../model/asset.js';
import type { Attached } from '../model/element.js';
import type { Shape } from '../model/shape.js';
import { mechanisms, walkTree } from '../model/tree.js';
import { matchNames } from '../schemas/patterns.js';
import { remember } from '../support/collections.js';
import type { Job } from './painter.js';

/** What each id stands for, by its index. */
export interface Labels {
  /** `link/shape` for each shape, with a number in place of a missing name. Then the soft bodies and particle sets. */
  shapeId: string[];
  /** Links, soft bodies and particle sets. */
  instanceId: string[];
  /** The classes of `semantics`, with `unlabelled` for the rest. Without it, each robot or object is a class. */
  semanticId: string[];
}

const linkOf = ({ frame, body }: Attached): string => frame ?? body ?? 'world';

function numbered(names: readonly string[]): { labels: string[]; ids: Int32Array } {
  const known = new Map<string, number>();
  const ids = Int32Array.from(names, (name) => remember(known, name, () => known.size));
  return { labels: [...known.keys()], ids };
}

function classesOf(names: readonly string[][], semantics: Record<string, string>): string[] {
  const scope = { option: 'semantics', kind: 'shape or link', names: [...new Set(names.flat())] };
  const classes = names.map(() => 'unlabelled');
  for (const [pattern, label] of Object.entries(semantics)) {
    const matched = new Set(matchNames(pattern, scope));
    names.forEach((own, index) => own.some((name) => matched.has(name)) && (classes[index] = label));
  }
  return classes;
}

/** For the objects of a scene, in their order. */
export function labelsOf(
  asset: Asset,
  shapes: readonly Shape[],
  semantics?: Record<string, string>,
): { labels: Labels; ids: Job['ids'] } {
  const others = [...asset.softBodies, ...asset.particles].map(({ name }) => name);
  const groups = mechanisms(walkTree(asset));
  const owners = new Map<string | null, string>(
    groups.flatMap((nodes) =>
      nodes.map(({ body }) => [body.name, groups.length > 1 ? nodes[0].body.name : asset.name]),
    ),
  );
  const names = [...shapes.map((shape) => [shape.name, linkOf(shape)]), ...others.map((name) => [name])];
  const instances = numbered([...shapes.map(linkOf), ...others]);
  const classes = numbered(
    semantics ? classesOf(names, semantics) : [...shapes.map(({ body }) => owners.get(body) ?? 'world'), ...others],
  );
  const shapeId = [...shapes.map((shape, index) => `${linkOf(shape)}/${shape.name || index}`), ...others];
  return {
    labels: { shapeId, instanceId: instances.labels, semanticId: classes.labels },
    ids: { shapeId: Int32Array.from(shapeId.keys()), instanceId: instances.ids, semanticId: classes.ids },
  };
}
