// Versions 2 and 4.1: https://gmsh.info/doc/texinfo/gmsh.html#MSH-file-format
import type { Asset } from '../../../model/asset.js';
import { fail } from '../../../support/diagnostics.js';
import type { SourceFile } from '../../../support/source-file.js';
import { assetOfCells } from '../asset.js';
import { Cells, checkCellCount, MOST_ELEMENTS, MOST_NODES } from '../cells.js';
import { Cursor, quoted, type Scalar } from '../cursor.js';
import type { ElementFile, ReadContext } from '../../format.js';
import { ELEMENT_TYPES, type ElementType } from './element-types.js';

const PINNED = /^(pinned|fixed)$/i;
const MOST_NAMED = 8;
const MOST_ENTITIES = 1_000_000;
/** They say nothing about the mesh. */
const HARMLESS = ['$Comments', '$InterpolationScheme', '$Parametrizations', '$GhostElements'];

/** Of an entity or a physical group, which are numbered apart in each dimension. */
const keyOf = (dimension: number, tag: number): number => 4 * tag + dimension;

class MshReader {
  readonly groupNames: string[] = [];
  private isLegacy = false;
  private size: Scalar = 'u64';
  private readonly points: number[] = [];
  private readonly nodeOfTag = new Map<number, number>();
  private readonly cellTags: number[] = [];
  private readonly groups: number[] = [];
  private readonly directionOfTag = new Map<number, number>();
  private readonly directions: number[] = [];
  private readonly groupsOfEntity = new Map<number, number[]>();
  private readonly pinnedGroups = new Set<number>();

  constructor(
    private readonly cursor: Cursor,
    private readonly cells: Cells,
  ) {}

  read(): Cells {
    const { cursor, cells, cellTags, directionOfTag, directions } = this;
    this.readFormat();
    for (let section = cursor.word(); section !== ''; section = cursor.word()) {
      if (!/^\$\w+$/.test(section)) cursor.fail(`${quoted(section)} stands where a section should start`);
      cursor.line();
      const end = `$End${section.slice(1)}`;
      if (!this.readSection(section)) cursor.skipPast(end);
      else if (cursor.word() !== end) cursor.fail(`${section} does not end where its counts say`);
    }
    if (directionOfTag.size > 0) {
      cells.directions = new Float64Array(3 * cellTags.length).map((_, at) => {
        const start = directionOfTag.get(cellTags[Math.floor(at / 3)]);
        return start === undefined ? 0 : directions[start + (at % 3)];
      });
    }
    return Object.assign(cells, { points: this.points, groups: this.groups });
  }

  private readFormat(): void {
    const { cursor } = this;
    if (cursor.accept('$Comments')) cursor.skipPast('$EndComments');
    if (!cursor.accept('$MeshFormat')) {
      const hint = 'MuJoCo and Fluent have other formats of this name. From Gmsh, save version 4.1 or 2.2.';
      fail('unsupported-format', 'this is no Gmsh file: it does not start with $MeshFormat', this.cells.at, hint);
    }
    const [version, isBinary, dataSize] = [cursor.number(), cursor.index(), cursor.index()];
    this.isLegacy = Math.floor(version) === 2;
    if (!this.isLegacy && version !== 4.1) {
      const hint = 'Save it again: gmsh FILE -save -format msh41';
      fail('unsupported-format', `version ${version} of Gmsh's format is not read`, cursor.locate(), hint);
    }
    this.size = this.isLegacy ? 'i32' : dataSize === 4 ? 'u32' : 'u64';
    cursor.line();
    if (isBinary) {
      cursor.byteOrder = 'little';
      if (cursor.number('i32') !== 1) cursor.byteOrder = 'big';
    }
    cursor.skipPast('$EndMeshFormat');
  }

  /** False if it is to be passed over. */
  private readSection(section: string): boolean {
    switch (section) {
      case '$PhysicalNames':
        this.readNames();
        return true;
      case '$Entities':
        this.readEntities();
        return true;
      case '$Nodes':
        if (this.isLegacy) this.readLegacyNodes();
        else this.readNodes();
        return true;
      case '$Elements':
        if (this.isLegacy) this.readLegacyElements();
        else this.readElements();
        return true;
      case '$NodeData':
      case '$ElementData':
        return this.readView(section);
      default:
        if (!HARMLESS.includes(section)) this.ignore(`the section ${section.slice(0, 40)}`);
        return false;
    }
  }

  private ignore(what: string): void {
    checkCellCount(this.cells.ignored.add(what).size, MOST_ENTITIES, 'names', this.cells.at);
  }

  private readNames(): void {
    const { cursor } = this;
    for (let left = cursor.index(); left > 0; left--) {
      const [dimension, tag, name] = [cursor.index(), cursor.number(), cursor.line().replaceAll('"', '')];
      if (PINNED.test(name)) this.pinnedGroups.add(keyOf(dimension, tag));
      else this.groupNames.push(quoted(name));
      checkCellCount(this.pinnedGroups.size + this.groupNames.length, MOST_ENTITIES, 'names', this.cells.at);
    }
  }

  private readEntities(): void {
    const { cursor, size } = this;
    const counts = [0, 1, 2, 3].map(() => cursor.index(size));
    counts.forEach((count, dimension) => {
      for (let left = count; left > 0; left--) {
        const tag = cursor.number('i32');
        cursor.skip(dimension === 0 ? 3 : 6, 'f64');
        // A minus sign only turns the entity over.
        const groups = Array.from(cursor.numbers(cursor.index(size), 'i32'), Math.abs);
        const pin = groups.find((group) => this.pinnedGroups.has(keyOf(dimension, group)));
        const other = groups.find((group) => !this.pinnedGroups.has(keyOf(dimension, group)));
        this.groupsOfEntity.set(keyOf(dimension, tag), [other ?? 0, pin ?? 0]);
        checkCellCount(this.groupsOfEntity.size, MOST_ENTITIES, 'entities', this.cells.at);
        if (dimension > 0) cursor.skip(cursor.index(size), 'i32');
      }
    });
  }

  private addNodeTag(): void {
    const { cursor, nodeOfTag } = this;
    const tag = cursor.index(this.size);
    if (nodeOfTag.has(tag)) cursor.fail(`node ${tag} is defined twice`);
    checkCellCount(nodeOfTag.set(tag, nodeOfTag.size).size, MOST_NODES, 'nodes', this.cells.at);
  }

  private addPoint(): void {
    for (let axis = 0; axis < 3; axis++) this.points.push(this.cursor.number('f64'));
  }

  private node(type: Scalar): number {
    const tag = this.cursor.index(type);
    return this.nodeOfTag.get(tag) ?? this.cursor.fail(`node ${tag} is used, but not defined`);
  }

  private readLegacyNodes(): void {
    const count = this.cursor.index();
    this.cursor.line();
    for (let left = count; left > 0; left--) {
      this.addNodeTag();
      this.addPoint();
    }
  }

  /** Calls `read` for each block of version 4.1, with the four numbers that open it. */
  private eachBlock(read: (dimension: number, entity: number, kind: number, count: number) => void): void {
    const { cursor, size } = this;
    const blocks = cursor.index(size);
    cursor.skip(3, size);
    for (let left = blocks; left > 0; left--) {
      read(cursor.index('i32'), cursor.number('i32'), cursor.index('i32'), cursor.index(size));
    }
  }

  private readNodes(): void {
    this.eachBlock((dimension, _, isParametric, count) => {
      for (let left = count; left > 0; left--) this.addNodeTag();
      for (let left = count; left > 0; left--) {
        this.addPoint();
        if (isParametric) this.cursor.skip(dimension, 'f64');
      }
    });
  }

  private elementType(number: number): ElementType {
    const hint = 'Mesh it with elements of the first or second order.';
    const type = ELEMENT_TYPES.get(number);
    return type ?? fail('unsupported-feature', `elements of type ${number} are not read`, this.cursor.locate(), hint);
  }

  private addElement(tag: number, { shape, dimension, nodes: count }: ElementType, groups: readonly number[]): void {
    const nodes: number[] = [];
    while (nodes.length < count) nodes.push(this.node(this.size));
    const isPin = (group: number): boolean => this.pinnedGroups.has(keyOf(dimension, group));
    if (groups.some(isPin)) for (const node of nodes) this.cells.pinned.add(node);
    if (!shape) return;
    this.cells.add(shape, nodes, this.cellTags.length);
    this.cellTags.push(tag);
    this.groups.push(isPin(groups[0]) ? 0 : Math.max(groups[0] - 1, 0));
  }

  private readLegacyElements(): void {
    const { cursor } = this;
    const add = (tag: number, type: ElementType, tagCount: number): void => {
      const group = tagCount > 0 ? Math.abs(cursor.number('i32')) : 0;
      cursor.skip(Math.max(tagCount - 1, 0), 'i32');
      this.addElement(tag, type, [group]);
    };
    let left = cursor.index();
    cursor.line();
    for (; left > 0 && !cursor.byteOrder; left--) add(cursor.index(), this.elementType(cursor.index()), cursor.index());
    while (left > 0) {
      const [type, count, tagCount] = [this.elementType(cursor.index('i32')), cursor.index('i32'), cursor.index('i32')];
      for (let done = 0; done < count; done++) add(cursor.index('i32'), type, tagCount);
      left -= count;
    }
  }

  private readElements(): void {
    this.eachBlock((dimension, entity, number, count) => {
      const [type, groups] = [this.elementType(number), this.groupsOfEntity.get(keyOf(dimension, entity)) ?? [0]];
      for (let left = count; left > 0; left--) this.addElement(this.cursor.index(this.size), type, groups);
    });
  }

  private readView(section: string): boolean {
    const { cursor, cells } = this;
    const strings = cursor.index();
    cursor.line();
    const name = strings > 0 ? cursor.line().replaceAll('"', '') : '';
    const width = section === '$NodeData' ? 1 : 3;
    if (strings > 2 || !(width === 1 ? PINNED.test(name) : name === 'muscle_direction')) {
      this.ignore(`the data ${quoted(name)}`);
      return false;
    }
    if (strings === 2) cursor.line();
    for (let reals = cursor.index(); reals > 0; reals--) cursor.number();
    const integers: number[] = [];
    for (let left = cursor.index(); left > 0; left--) integers[Math.min(integers.length, 3)] = cursor.index();
    cursor.line();
    if (integers[1] !== width) cursor.fail(`${quoted(name)} must have ${width} number(s) in each row`);
    for (let left = integers[2]; left > 0; left--) {
      if (width === 1) {
        const node = this.node('i32');
        if (cursor.number('f64') !== 0) cells.pinned.add(node);
      } else {
        this.directionOfTag.set(cursor.index('i32'), this.directions.length);
        checkCellCount(this.directions.push(...cursor.numbers(3, 'f64')) / 3, MOST_ELEMENTS, 'directions', cells.at);
      }
    }
    return true;
  }
}

/** The file's own points and cells, for a description that says itself what they are made of. */
export function readMshElements(source: SourceFile): ElementFile {
  const { points, tetrahedra, triangles } = new MshReader(new Cursor(source), new Cells({ file: source.path })).read();
  return { points, tetrahedra: tetrahedra.corners.view(), triangles: triangles.corners.view() };
}

export function readMsh(source: SourceFile, context: ReadContext): Promise<Asset> {
  const reader = new MshReader(new Cursor(source), new Cells({ file: source.path }));
  const cells = reader.read();
  if (reader.groupNames.length > 0) {
    const message = `the names of physical groups are not kept: ${reader.groupNames.slice(0, MOST_NAMED).join(', ')}`;
    context.diagnostics.info('ignored-element', message, cells.at, 'To hold the nodes of a group, name it "pinned".');
  }
  return Promise.resolve(assetOfCells(cells, context));
}
