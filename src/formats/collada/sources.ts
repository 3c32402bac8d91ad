import { normalizeVectors } from '../../geometry/normals.js';
import { ATTRIBUTE_WIDTHS, type AttributeName } from '../../geometry/triangle-mesh.js';
import { srgbToLinear } from '../../model/appearance.js';
import { fail, type SourceLocation } from '../../support/diagnostics.js';
import { child, children, type XmlElement } from '../../support/xml.js';
import { countNodes, descend, indexBy, remember, type ColladaDocument } from './document.js';
import { EXPORT_AGAIN, locateNumber, readFloats, sizeOf, wholeAttribute } from './numbers.js';

export type Role = AttributeName | 'positions';

/** The tuples of one `<source>`, packed and in the form that a mesh holds them. */
export interface Source {
  values: Float32Array;
  count: number;
  /** 1 for each tuple that is not finite, or is a normal without length. Absent if there are none. */
  unusable: Uint8Array | undefined;
  locate: (tuple: number) => SourceLocation;
}

interface Layout {
  offset: number;
  stride: number;
  /** The places within a stride that hold the tuple. */
  columns: number[];
  count: number;
}

function readLayout(accessor: XmlElement | undefined, width: number, available: number): Layout {
  const params = accessor ? children(accessor, 'param') : [];
  const named = params.flatMap((param, column) => (param.attributes.get('name') ? [column] : []));
  const offset = (accessor && wholeAttribute(accessor, 'offset')) ?? 0;
  const stride = Math.max((accessor && wholeAttribute(accessor, 'stride')) ?? (params.length || width), 1);
  // An unnamed param skips a value. Some exporters name too few, and mean the leading values.
  const skips = named.length >= width || (named.length > 0 && named.length < params.length);
  const columns = (skips ? named : [0, 1, 2].slice(0, width)).filter((column) => column < stride);
  const last = columns.slice(0, width).at(-1) ?? 0;
  const fitting = Math.max(Math.floor((available - offset - last - 1) / stride) + 1, 0);
  const count = Math.min(fitting, (accessor && wholeAttribute(accessor, 'count')) ?? fitting);
  return { offset, stride, columns, count };
}

function pack(numbers: Float32Array, { offset, stride, columns, count }: Layout, width: number): Float32Array {
  if (stride === width && columns.length === width) return numbers.subarray(offset, offset + count * width);
  const values = new Float32Array(count * width);
  columns.slice(0, width).forEach((column, axis) => {
    for (let tuple = 0; tuple < count; tuple++)
      values[tuple * width + axis] = numbers[offset + tuple * stride + column];
  });
  return values;
}

function findNotFinite(values: Float32Array, width: number): Source['unusable'] {
  let found: Source['unusable'];
  for (let at = 0; at < values.length; at++) {
    if (!Number.isFinite(values[at])) (found ??= new Uint8Array(values.length / width))[Math.floor(at / width)] = 1;
  }
  return found;
}

function findZeros(values: Float32Array): Source['unusable'] {
  let found: Source['unusable'];
  for (let at = 0; at < values.length; at += 3) {
    if (values[at] === 0 && values[at + 1] === 0 && values[at + 2] === 0)
      (found ??= new Uint8Array(values.length / 3))[at / 3] = 1;
  }
  return found;
}

function linearizeAll(values: Float32Array): void {
  for (let at = 0; at < values.length; at += 3) {
    values.set(srgbToLinear([values[at], values[at + 1], values[at + 2]]), at);
  }
}

/** Reads the sources of one `<mesh>`, each at most once. */
export class Sources {
  private readonly arrays = new Map<XmlElement, Float32Array>();
  private readonly sources = new Map<string, Source>();
  private readonly own: Map<string | undefined, XmlElement>;

  /** `shared` reads those that lie outside the mesh, which other meshes may use too. It has no mesh of its own. */
  constructor(
    private readonly document: ColladaDocument,
    mesh?: XmlElement,
    private readonly shared?: Sources,
  ) {
    this.own = indexBy(mesh ? children(mesh, 'source') : [], ({ attributes }) => `#${attributes.get('id') ?? ''}`);
  }

  read(input: XmlElement, role: Role): Source {
    const url = input.attributes.get('source') ?? '';
    // Exporters repeat ids from one geometry to the next, so the mesh's own source comes first.
    const own = this.own.get(url);
    if (!own && this.shared) return this.shared.read(input, role);
    return remember(this.sources, `${role} ${url}`, () => {
      const source = own ?? this.document.find('source', url);
      if (!source) fail('mesh-invalid', `<input> names the source "${url}", which is missing`, input, EXPORT_AGAIN);
      return this.decode(source, role);
    });
  }

  private findArray(source: XmlElement, url: string | undefined): XmlElement {
    const own = child(source, 'float_array') ?? child(source, 'int_array');
    if (own && url === `#${own.attributes.get('id') ?? ''}`) return own;
    const array = this.document.find('float_array', url) ?? this.document.find('int_array', url) ?? own;
    return array ?? fail('mesh-invalid', '<source> has no array of numbers', source, EXPORT_AGAIN);
  }

  private decode(source: XmlElement, role: Role): Source {
    const width = role === 'positions' ? 3 : ATTRIBUTE_WIDTHS[role];
    this.document.limits.elements.spend(countNodes(source), source);
    const accessor = descend(source, 'technique_common', 'accessor');
    const array = this.findArray(source, accessor?.attributes.get('source'));
    const body = this.document.bodyOf(array);
    const numbers = remember(this.arrays, array, () => {
      this.document.limits.bytes.spend(sizeOf([body]), array);
      return readFloats(body);
    });
    const layout = readLayout(accessor, width, numbers.length);
    this.document.limits.bytes.spend(layout.count * width * 4, source);
    let values = pack(numbers, layout, width);
    // These two are changed in place, and another source may read the same array.
    if ((role === 'normals' || role === 'colors') && values.buffer === numbers.buffer) values = values.slice();
    if (role === 'normals') normalizeVectors(values);
    if (role === 'colors') {
      linearizeAll(values);
      const alphas = layout.columns.length > 3 ? pack(numbers, { ...layout, columns: layout.columns.slice(3) }, 1) : [];
      if (alphas.some((alpha) => alpha < 1)) this.document.dropped('the alphas of vertex colours', source);
    }
    return {
      values,
      count: layout.count,
      unusable: role === 'normals' ? findZeros(values) : findNotFinite(values, width),
      locate: (tuple) => locateNumber([body], layout.offset + tuple * layout.stride),
    };
  }
}
