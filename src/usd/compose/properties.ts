// Settles a prim's attributes and relationships from its opinions.
import { remember } from '../../support/collections.js';
import type { Diagnostics } from '../../support/diagnostics.js';
import type { Attribute, ListOp, Property, Relationship } from '../layer.js';
import type { Allowance } from '../limits.js';
import { propertySorter } from '../order.js';
import type { ComposedAttribute, ComposedPrim } from './composed.js';
import type { Opinion } from './graph.js';
import { applyEdits } from './list-edits.js';
import { displayPath } from './paths.js';
import type { Spec } from './site.js';

/** One property's specs, strongest first, each with the index of its opinion. */
type Stack<T> = { property: T; index: number }[];

/** All that follows from the specs alone. Prims with the same specs, such as instances, share it. */
interface Plan {
  attributes: Map<string, ComposedAttribute>;
  connected: [ComposedAttribute, Stack<Attribute>][];
  relationships: Stack<Relationship>[];
}

interface PlanTree {
  plan?: Plan;
  next?: Map<Spec, PlanTree>;
}

export class PropertyResolver {
  private readonly plans: PlanTree = {};
  private readonly sort = propertySorter();

  constructor(
    private readonly diagnostics: Diagnostics,
    private readonly allowance: Allowance,
  ) {}

  resolve(prim: ComposedPrim, all: Opinion[]): void {
    const opinions = all.filter(({ spec }) => spec.prim.properties.length > 0 || spec.prim.metadata.propertyOrder);
    let tree = this.plans;
    for (const { spec } of opinions) tree = remember((tree.next ??= new Map<Spec, PlanTree>()), spec, () => ({}));
    const { attributes, connected, relationships } = (tree.plan ??= this.plan(opinions.map(({ spec }) => spec)));

    const copied = connected.length > 0 ? attributes.size : 0;
    this.allowance.count('properties', copied + relationships.length, prim.source);
    prim.attributes = connected.length > 0 ? new Map(attributes) : attributes;
    for (const [attribute, stack] of connected) {
      const connections = this.paths(stack, opinions, (property) => property.connections);
      prim.attributes.set(attribute.name, { ...attribute, connections });
    }
    if (relationships.length > 0) prim.relationships = new Map();
    for (const stack of relationships) {
      const targets = this.paths(stack, opinions, (property) => property.targets);
      const bindMaterialAs = stack.map(({ property }) => property.metadata?.bindMaterialAs).find(Boolean);
      prim.relationships.set(stack[0].property.name, bindMaterialAs ? { targets, bindMaterialAs } : { targets });
    }
  }

  private plan(specs: Spec[]): Plan {
    const stacks = new Map<string, Stack<Property>>();
    specs.forEach(({ prim }, index) => {
      for (const property of prim.properties) {
        const stack = remember(stacks, property.name, () => []);
        if (stack.length === 0 || stack[0].property.kind === property.kind) stack.push({ property, index });
      }
    });
    this.allowance.count('properties', stacks.size + specs.length, specs.at(0)?.at);
    const names = this.sort([...stacks.values()].map(([{ property }]) => property)).map(({ name }) => name);
    const order = specs.find(({ prim }) => prim.metadata.propertyOrder)?.prim.metadata.propertyOrder;

    const plan: Plan = { attributes: new Map(), connected: [], relationships: [] };
    for (const name of order ? new Set([...order, ...names]) : names) {
      const stack = stacks.get(name);
      if (stack?.[0].property.kind === 'relationship') plan.relationships.push(stack as Stack<Relationship>);
      else if (stack) {
        const attributes = stack as Stack<Attribute>;
        const attribute = resolveAttribute(attributes, specs);
        plan.attributes.set(name, attribute);
        if (attributes.find(({ property }) => hasValue(property) || property.hasSpline)?.property.hasSpline) {
          const message = `the spline that animates "${name}" is not read`;
          this.diagnostics.warn(
            'unsupported-feature',
            message,
            attribute.source,
            'Give the attribute a default value.',
          );
        }
        if (attributes.some(({ property }) => property.connections)) plan.connected.push([attribute, attributes]);
      }
    }
    return plan;
  }

  /** Applies the list edits from weakest to strongest, each in the stage's paths. */
  private paths<T extends Property>(
    stack: Stack<T>,
    opinions: Opinion[],
    editsOf: (property: T) => ListOp<string> | undefined,
  ): string[] {
    let list = new Map<string, string>();
    const lost: { path: string; name: string; opinion: Opinion }[] = [];
    for (const { property, index } of stack.toReversed()) {
      const edits = editsOf(property);
      if (!edits) continue;
      if (edits.explicit) lost.length = 0;
      const opinion = opinions[index];
      list = applyEdits(list, edits, (path, isAdded) => {
        this.allowance.count('properties', 1, opinion.spec.at);
        this.allowance.count('pathText', path.length, opinion.spec.at);
        const mapped = opinion.node.mapToStage().forward(path);
        if (mapped === undefined && isAdded) lost.push({ path, name: property.name, opinion });
        return mapped === undefined ? undefined : [mapped, mapped];
      });
    }
    for (const { path, name, opinion } of lost) {
      const owner = `${displayPath(opinion.node.site.path)}.${name}`;
      const message = `<${owner}> loses its target <${path}>, which lies outside the prim that an arc brings in`;
      this.diagnostics.warn(
        'unknown-reference',
        message,
        opinion.spec.at,
        'Move the target below the referenced prim.',
      );
    }
    return [...list.keys()];
  }
}

function resolveAttribute(stack: Stack<Attribute>, specs: Spec[]): ComposedAttribute {
  const { name, typeName } = stack[0].property;
  const { property, index } = stack.find((entry) => hasValue(entry.property)) ?? stack[0];
  const samples = property.timeSamples ?? [];
  const value = property.blocked ? undefined : (property.value ?? samples[0]?.value);
  const source = { file: specs[index].at.file, line: property.line };
  const metadata = {};
  for (let weakest = stack.length - 1; weakest >= 0; weakest--)
    Object.assign(metadata, stack[weakest].property.metadata);
  return { name, typeName, value, isAnimated: samples.length > 1, connections: [], metadata, source };
}

function hasValue({ value, blocked, timeSamples }: Attribute): boolean {
  return value !== undefined || Boolean(blocked) || Boolean(timeSamples?.length);
}
