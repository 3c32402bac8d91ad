import type { DiagnosticCode, Severity } from '../../support/diagnostics.js';
import { createDiagnostic } from '../../support/diagnostics.js';
import { child, type XmlElement } from '../../support/xml.js';
import type { MeshContext } from '../mesh-format.js';
import { polygonAllowance, type PolygonAllowance } from '../mesh-limits.js';
import { createLimits, type Limits } from './limits.js';
import type { Skeleton } from './skeleton.js';

/** Follows a path of child names. */
export function descend(element: XmlElement | undefined, ...path: string[]): XmlElement | undefined {
  return path.reduce((parent, name) => parent && child(parent, name), element);
}

/** The first element of that name at any depth. */
export function findDeep(element: XmlElement, name: string): XmlElement | undefined {
  for (const node of element.content) {
    if (typeof node === 'string') continue;
    const found = node.name === name ? node : findDeep(node, name);
    if (found) return found;
  }
  return undefined;
}

/** The element, and the elements and texts at any depth inside it. */
export function countNodes(element: XmlElement): number {
  let count = 1;
  for (const node of element.content) count += typeof node === 'string' ? 1 : countNodes(node);
  return count;
}

/** The first element for each key. */
export function indexBy(
  elements: XmlElement[],
  key: (element: XmlElement) => string | undefined,
): Map<string | undefined, XmlElement> {
  return new Map(elements.toReversed().map((element) => [key(element), element]));
}

export function nameOf({ attributes }: XmlElement): string | undefined {
  return [attributes.get('name'), attributes.get('id')].find(Boolean);
}

/** Exporters also write bare percent signs, which are kept. */
export function percentDecode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text.replaceAll('%20', ' ');
  }
}

export function remember<K, V>(cache: Map<K, V>, key: K, make: () => V): V {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key) as V;
}

/** One parsed file: its elements by kind and id, and what has been reported about it. */
export class ColladaDocument {
  readonly root: XmlElement;
  readonly bodyOf: Skeleton['bodyOf'];
  readonly limits: Limits;
  readonly polygons: PolygonAllowance;
  private readonly byName = new Map<string, Map<string | undefined, XmlElement>>();
  private readonly byKind = new Map<string, XmlElement[]>();
  // Keyed by kind as well, because exporters give a node, its geometry and its material the same id.
  private readonly byId = new Map<string, XmlElement>();
  private readonly reported = new Set<string>();

  constructor(
    { root, size, bodyOf }: Skeleton,
    readonly context: MeshContext,
  ) {
    this.root = root;
    this.bodyOf = bodyOf;
    this.index(root);
    this.limits = createLimits(size, countNodes(root));
    this.polygons = polygonAllowance(size);
  }

  private index(element: XmlElement): void {
    remember(this.byKind, element.name, () => []).push(element);
    const id = element.attributes.get('id');
    if (id !== undefined) remember(this.byId, `${element.name}#${id}`, () => element);
    for (const node of element.content) if (typeof node !== 'string') this.index(node);
  }

  all(kind: string): XmlElement[] {
    return this.byKind.get(kind) ?? [];
  }

  /** The element of that kind that a URL or a bare id names. */
  find(kind: string, url: string | undefined): XmlElement | undefined {
    if (url === undefined) return undefined;
    const id = url.trim().replace(/^#/, '');
    return this.byId.get(`${kind}#${id}`) ?? this.byId.get(`${kind}#${percentDecode(id)}`);
  }

  /** The same, or else the element that has this name. */
  findByIdOrName(kind: string, reference: string): XmlElement | undefined {
    return (
      this.find(kind, reference) ?? remember(this.byName, kind, () => indexBy(this.all(kind), nameOf)).get(reference)
    );
  }

  /** Reports the first case of each `kind` in the file. */
  reportOnce(
    kind: string,
    severity: Severity,
    code: DiagnosticCode,
    message: string,
    at: XmlElement,
    hint?: string,
  ): void {
    if (this.reported.has(kind)) return;
    this.reported.add(kind);
    this.context.diagnostics.add(createDiagnostic(severity, code, message, at, hint));
  }

  /** `things` is a plural, such as "lines". */
  dropped(things: string, at: XmlElement, hint?: string, severity: Severity = 'warning'): void {
    this.reportOnce(things, severity, 'mesh-feature-dropped', `${things} are left out`, at, hint);
  }

  repaired(message: string, at: XmlElement, hint?: string, severity: Severity = 'warning'): void {
    this.reportOnce(message, severity, 'mesh-repaired', message, at, hint);
  }
}
