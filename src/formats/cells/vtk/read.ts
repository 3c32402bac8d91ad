// Legacy files up to version 5.1: https://docs.vtk.org/en/latest/design_documents/VTKFileFormats.html
import type { Asset } from '../../../model/asset.js';
import { fail } from '../../../support/diagnostics.js';
import type { SourceFile } from '../../../support/source-file.js';
import { assetOfCells } from '../asset.js';
import { Cells, checkCellCount, MOST_ELEMENTS, MOST_NODES } from '../cells.js';
import { Cursor, quoted, type Scalar } from '../cursor.js';
import type { ReadContext } from '../../format.js';
import { addCells, POLYDATA_TYPES, type CellBlock } from './cells.js';

const MOST_ARRAYS = 10_000;
/** Where Gmsh and meshio put the physical tags. */
const TAGS = ['CellEntityIds', 'gmsh:physical'];

// prettier-ignore
const TYPES = new Map<string, Scalar>([
  ['char', 'i8'], ['signed_char', 'i8'], ['unsigned_char', 'u8'], ['short', 'i16'], ['unsigned_short', 'u16'],
  ['int', 'i32'], ['unsigned_int', 'u32'], ['long', 'i64'], ['unsigned_long', 'u64'], ['vtkidtype', 'i32'],
  ['float', 'f32'], ['double', 'f64'],
  ...([8, 16, 32, 64] as const).flatMap((bits) => [[`vtktypeint${bits}`, `i${bits}`], [`vtktypeuint${bits}`, `u${bits}`]] as const),
]);

/** The attributes whose line is a name and a type. */
const WIDTHS = new Map(
  Object.entries({ VECTORS: 3, NORMALS: 3, TENSORS: 9, TENSORS6: 6, GLOBAL_IDS: 1, PEDIGREE_IDS: 1 }),
);

class VtkReader {
  private readonly blocks: CellBlock[] = [];
  private owner?: { isPoints: boolean; count: number };

  constructor(
    private readonly cursor: Cursor,
    private readonly cells: Cells,
  ) {}

  read(): Cells {
    const { cursor, cells } = this;
    this.readHeader();
    for (let word = cursor.word(); word !== ''; word = cursor.word()) {
      if (this.readGeometry(word.toUpperCase()) || this.readAttribute(word.toUpperCase())) continue;
      if (!this.owner) cursor.fail(`${quoted(word)} stands where a section should start`);
      cells.ignored.add(`what follows ${quoted(word)}`);
      break;
    }
    addCells(this.blocks, cells);
    return cells;
  }

  private readHeader(): void {
    const { cursor, cells } = this;
    if (!cursor.accept('# vtk DataFile')) {
      const hint = 'Save it as a legacy VTK file, not as XML.';
      fail('unsupported-format', 'this is no VTK file: it does not start with "# vtk DataFile"', cells.at, hint);
    }
    cursor.line();
    cursor.line();
    const isBinary = cursor.accept('BINARY');
    if (!isBinary && !cursor.accept('ASCII')) cursor.fail('the third line is neither ASCII nor BINARY');
    const dataset = cursor.accept('DATASET') ? cursor.word().toUpperCase() : cursor.fail('DATASET is missing');
    if (dataset !== 'UNSTRUCTURED_GRID' && dataset !== 'POLYDATA') {
      const hint = 'Convert it to an unstructured grid, as the Tetrahedralize filter of ParaView does.';
      fail('unsupported-feature', `a data set of the kind ${quoted(dataset)} is not read`, cursor.locate(), hint);
    }
    if (isBinary) cursor.byteOrder = 'big';
  }

  private scalarOf(name: string): Scalar {
    const hint = 'Export the mesh without that array.';
    return TYPES.get(name.toLowerCase()) ?? this.cursor.fail(`${quoted(name)} is no type of number that is read`, hint);
  }

  /** The type that ends a line, and the numbers after it. */
  private typedNumbers(count: number): Float64Array {
    return this.cursor.numbers(count, this.scalarOf(this.cursor.line()));
  }

  private readGeometry(keyword: string): boolean {
    const { cursor, cells, blocks } = this;
    if (keyword === 'POINTS') {
      const count = cursor.index();
      cells.points = this.typedNumbers(3 * count);
      checkCellCount(count, MOST_NODES, 'nodes', cells.at);
    } else if (keyword === 'CELLS' || POLYDATA_TYPES.has(keyword)) {
      if (blocks.length === POLYDATA_TYPES.size) cursor.fail('the file has too many lists of cells');
      blocks.push({ ...this.readConnectivity(), types: POLYDATA_TYPES.get(keyword) });
    } else if (keyword === 'CELL_TYPES') {
      const [block, count] = [blocks.at(-1) ?? cursor.fail('CELL_TYPES comes before CELLS'), cursor.index()];
      if (count !== block.starts.length) cursor.fail(`there are ${block.starts.length} cells, but ${count} types`);
      cursor.line();
      block.types = cursor.numbers(count, 'i32');
    } else if (keyword === 'POINT_DATA' || keyword === 'CELL_DATA') {
      const [isPoints, count] = [keyword === 'POINT_DATA', cursor.index()];
      const expected = isPoints ? cells.points.length / 3 : blocks.reduce((sum, { starts }) => sum + starts.length, 0);
      if (count !== expected) cursor.fail(`${keyword} has ${count} rows where ${expected} are needed`);
      this.owner = { isPoints, count };
    } else {
      return false;
    }
    return true;
  }

  private readConnectivity(): Omit<CellBlock, 'types'> {
    const { cursor } = this;
    const [count, size] = [cursor.index(), cursor.index()];
    cursor.line();
    if (cursor.accept('OFFSETS')) {
      const offsets = this.typedNumbers(count);
      if (cursor.accept('METADATA')) this.skipMetadata();
      if (!cursor.accept('CONNECTIVITY')) cursor.fail('CONNECTIVITY is missing after OFFSETS');
      return { starts: offsets.subarray(0, -1), ends: offsets.subarray(1), nodes: this.typedNumbers(size) };
    }
    const nodes = cursor.numbers(size, 'i32');
    if (count > size) cursor.fail(`${count} cells do not fit in ${size} numbers`);
    checkCellCount(count, MOST_ELEMENTS, 'elements', this.cells.at);
    const [starts, ends] = [new Float64Array(count), new Float64Array(count)];
    for (let cell = 0, at = 0; cell < count; at = ends[cell++]) {
      starts[cell] = at + 1;
      ends[cell] = at + 1 + nodes[at];
    }
    return { starts, ends, nodes };
  }

  private skipMetadata(): void {
    this.cursor.line();
    while (this.cursor.line() !== '');
  }

  private readAttribute(keyword: string): boolean {
    const { cursor } = this;
    const [rows, width] = [this.owner?.count ?? 0, WIDTHS.get(keyword)];
    if (keyword === 'METADATA') {
      this.skipMetadata();
    } else if (keyword === 'FIELD') {
      cursor.word();
      for (let left = cursor.index(); left > 0; left--) {
        if (cursor.accept('METADATA')) this.skipMetadata();
        this.readArray(cursor.word(), cursor.index(), cursor.index(), cursor.line());
      }
    } else if (keyword === 'SCALARS') {
      const [name, type, components] = [cursor.word(), cursor.word(), cursor.line()];
      if (cursor.accept('LOOKUP_TABLE')) cursor.line();
      this.readArray(name, /^\d{1,9}$/.test(components) ? Number(components) : 1, rows, type);
    } else if (keyword === 'TEXTURE_COORDINATES') {
      this.readArray(cursor.word(), cursor.index(), rows, cursor.line());
    } else if (keyword === 'COLOR_SCALARS' || keyword === 'LOOKUP_TABLE') {
      const [name, count] = [cursor.word(), cursor.index()];
      cursor.line();
      this.readArray(name, count, keyword === 'LOOKUP_TABLE' ? 4 : rows, 'unsigned_char');
    } else if (width) {
      this.readArray(cursor.word(), width, rows, cursor.line());
    } else {
      return false;
    }
    return true;
  }

  private readArray(name: string, width: number, rows: number, typeName: string): void {
    const { cursor, cells, owner } = this;
    const type = this.scalarOf(typeName);
    const fits = (isPoints: boolean, wanted: number): boolean =>
      owner?.isPoints === isPoints && owner.count === rows && width === wanted;
    if (/^(pinned|fixed)$/i.test(name) && fits(true, 1)) {
      cursor.numbers(rows, type).forEach((flag, node) => flag !== 0 && cells.pinned.add(node));
    } else if (name === 'muscle_direction' && fits(false, 3)) {
      cells.directions = cursor.numbers(3 * rows, type);
    } else if (name === 'muscle_group' && fits(false, 1)) {
      cells.groups = cursor.numbers(rows, type).map((group) => Math.max(group, 0));
    } else if (TAGS.includes(name) && fits(false, 1) && !cells.groups) {
      cells.groups = cursor.numbers(rows, type).map((tag) => Math.max(tag - 1, 0));
    } else {
      cursor.skip(width * rows, type);
      if (name === 'gmsh:geometrical' || name === 'gmsh:dim_tags') return;
      checkCellCount(cells.ignored.add(`the data ${quoted(name)}`).size, MOST_ARRAYS, 'arrays', cells.at);
    }
  }
}

export function readVtk(source: SourceFile, context: ReadContext): Promise<Asset> {
  const cells = new VtkReader(new Cursor(source), new Cells({ file: source.path })).read();
  return Promise.resolve(assetOfCells(cells, context));
}
