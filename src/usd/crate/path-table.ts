import type { ByteSink } from '../byte-sink.js';
import { writeCompressedIntegers } from './compress.js';
import { PATH_JUMPS } from './format.js';
import type { TextTables } from './text-tables.js';

export interface PathNode {
  index: number;
  /** The token of the last name in the path, negated for a property. */
  element: number;
  children?: Map<number, PathNode>;
}

/** The tree of every path that a crate file defines or points to. */
export class PathTable {
  readonly root: PathNode = { index: 0, element: 0 };
  private count = 1;
  private emptyPathIndex: number | undefined;

  constructor(private readonly text: TextTables) {}

  prim(parent: PathNode, name: string): PathNode {
    return this.child(parent, this.text.token(name));
  }

  property(parent: PathNode, name: string): PathNode {
    return this.child(parent, -this.text.token(name));
  }

  /** `path` is absolute or empty. The empty path has an index, but no place in the tree. */
  indexOf(path: string): number {
    if (path === '') return (this.emptyPathIndex ??= this.count++);
    const [primPath, propertyName] = path.split('.');
    let node = this.root;
    for (const name of primPath.slice(1).split('/')) node = this.prim(node, name);
    return (propertyName ? this.property(node, propertyName) : node).index;
  }

  write(sink: ByteSink): void {
    const indices: number[] = [];
    const elements: number[] = [];
    const jumps: number[] = [];
    // Depth first. A node's jump is settled when its next sibling turns up.
    const open = [{ siblings: [this.root].values() as Iterator<PathNode, undefined>, previous: -1 }];
    while (open.length > 0) {
      const level = open[open.length - 1];
      const node = level.siblings.next().value;
      if (node === undefined) {
        open.pop();
        continue;
      }
      if (level.previous >= 0) {
        const distance = jumps.length - level.previous;
        jumps[level.previous] = distance === 1 ? PATH_JUMPS.siblingOnly : distance;
      }
      level.previous = jumps.length;
      indices.push(node.index);
      elements.push(node.element);
      jumps.push(node.children ? PATH_JUMPS.childOnly : PATH_JUMPS.leaf);
      if (node.children) open.push({ siblings: node.children.values(), previous: -1 });
    }
    sink.uint64(this.count);
    sink.uint64(indices.length);
    for (const column of [indices, elements, jumps]) writeCompressedIntegers(sink, column);
  }

  private child(parent: PathNode, element: number): PathNode {
    parent.children ??= new Map();
    let node = parent.children.get(element);
    if (node === undefined) parent.children.set(element, (node = { index: this.count++, element }));
    return node;
  }
}
