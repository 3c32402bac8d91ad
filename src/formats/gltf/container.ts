import { isUtf8 } from 'node:buffer';
import type { GLTF } from '@gltf-transform/core';
import { remember } from '../../support/collections.js';
import { fail, type SourceLocation } from '../../support/diagnostics.js';
import { asBuffer, type SourceFile } from '../../support/source-file.js';
import { decodeText } from '../../support/text.js';
import { UnpackingBudget } from '../expansion.js';
import type { MeshContext } from '../mesh-format.js';
import { COPY_AGAIN, invalid, isCount, itemAt } from './json.js';
import { parseJson } from './parse.js';

const GLB_HEADER_SIZE = 12;
const CHUNK_HEADER_SIZE = 8;

/** The description and the bytes that it points into. */
export interface Container {
  json: GLTF.IGLTF;
  buffers: Uint8Array[];
  /** In bytes, with the files of its buffers. */
  size: number;
  budget: UnpackingBudget;
  at: SourceLocation;
}

function refuseVersion(version: string, at: SourceLocation): never {
  invalid(`this is glTF ${version}; only glTF 2 can be read`, at, 'Export it again as glTF 2.0.');
}

function readChunks(bytes: Buffer, at: SourceLocation): Map<string, Uint8Array> {
  if (bytes.length < GLB_HEADER_SIZE) invalid('the GLB file is truncated', at, COPY_AGAIN);
  if (bytes.readUInt32LE(4) !== 2) refuseVersion(String(bytes.readUInt32LE(4)), at);
  const chunks = new Map<string, Uint8Array>();
  for (let offset = GLB_HEADER_SIZE; offset < bytes.readUInt32LE(8);) {
    const start = offset + CHUNK_HEADER_SIZE;
    const end = start > bytes.length ? start : start + bytes.readUInt32LE(offset);
    if (end > bytes.length) invalid('the GLB file is truncated', at, COPY_AGAIN);
    const type = bytes.toString('latin1', offset + 4, start);
    if (type === 'JSON' || type === 'BIN\0') chunks.set(type, bytes.subarray(start, end));
    offset = end;
  }
  return chunks;
}

function readDescription(bytes: Uint8Array, context: MeshContext, at: SourceLocation, hasLines: boolean): GLTF.IGLTF {
  const { text, guessed } = decodeText(bytes);
  // Some exporters pad the JSON chunk with zeros rather than spaces.
  const json = parseJson(text.replace(/\0{1,3}$/, ''), at, hasLines) as Partial<GLTF.IGLTF> | null;
  if (guessed)
    context.diagnostics.info(
      'text-encoding',
      `the file is not UTF-8; it was read as ${guessed}`,
      at,
      'Save it as UTF-8 if a name looks wrong.',
    );
  const version: unknown = json?.asset?.version;
  if (typeof version !== 'string' && typeof version !== 'number') {
    invalid('the file has no "asset.version"', at, 'Check that this is a glTF file.');
  }
  if (parseInt(String(version)) !== 2) refuseVersion(String(version), at);
  return json as GLTF.IGLTF;
}

/** The content of a `data:` URI, or undefined for any other. */
export function decodeDataUri(uri: string): Uint8Array | undefined {
  const header = /^data:[^,]*,/i.exec(uri)?.[0];
  if (!header) return undefined;
  const payload = uri.slice(header.length);
  if (/;base64,$/i.test(header)) return Buffer.from(payload, 'base64');
  return Buffer.from(
    payload.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))),
    'latin1',
  );
}

/** URIs should be percent-encoded, but some exporters write a file name as it is. */
export function uriToReference(uri: string, context: MeshContext, at: SourceLocation): string {
  let decoded: string;
  try {
    decoded = decodeURIComponent(uri);
  } catch {
    return uri;
  }
  return decoded !== uri && !context.findFile(decoded, at) && context.findFile(uri, at) ? uri : decoded;
}

/** Vertex data is never text, and keys, tokens and settings are. Single zeros part the variables of an environment. */
function isText(bytes: Uint8Array): boolean {
  const isControl = (byte: number, at: number): boolean => (byte === 0 ? bytes[at + 1] === 0 : byte < 9);
  return bytes.length > 0 && !bytes.some(isControl) && isUtf8(bytes);
}

function loadBuffer(uri: string, context: MeshContext, at: SourceLocation): Uint8Array {
  const reference = uriToReference(uri, context, at);
  const hint = 'Put it beside the glTF file, or export a single GLB file.';
  const { bytes } =
    context.findFile(reference, at) ?? fail('mesh-missing', `the buffer "${reference}" was not found`, at, hint);
  // Any bytes pass for numbers, and would be copied into the output.
  if (isText(bytes)) invalid(`the buffer "${reference}" is a text file`, at, 'Name the .bin file of the mesh.');
  return bytes;
}

/** Opens a GLB or glTF file, whichever its content is, and loads its buffers. */
export function openContainer({ path, bytes }: SourceFile, context: MeshContext): Container {
  const at = { file: path };
  const chunks = asBuffer(bytes).toString('latin1', 0, 4) === 'glTF' ? readChunks(asBuffer(bytes), at) : undefined;
  const text = chunks ? (chunks.get('JSON') ?? invalid('the GLB file has no JSON chunk', at)) : bytes;
  const json = readDescription(text, context, at, !chunks);
  const files = new Map<string, Uint8Array>();
  const load = (uri: string): Uint8Array =>
    decodeDataUri(uri) ?? remember(files, uri, () => loadBuffer(uri, context, at));
  const buffers = (json.buffers ?? []).map(({ uri }, index) =>
    uri ? load(uri) : ((index === 0 ? chunks?.get('BIN\0') : undefined) ?? new Uint8Array()),
  );
  const size = [...new Set(files.values())].reduce((sum, { length }) => sum + length, bytes.length);
  return { json, buffers, size, budget: new UnpackingBudget(size, at), at };
}

/** The bytes of a buffer view, or of any other range of a buffer. */
export function bytesOf(
  { json, buffers, at }: Container,
  range: Pick<GLTF.IBufferView, 'buffer' | 'byteOffset' | 'byteLength'>,
): Uint8Array {
  const { buffer, byteOffset = 0, byteLength } = range;
  const bytes = itemAt(buffers, buffer, 'buffer', at);
  if (!(isCount(byteOffset) && isCount(byteLength) && byteOffset + byteLength <= bytes.length)) {
    const uri = json.buffers?.[buffer].uri;
    const name = uri && !/^data:/i.test(uri) ? `"${uri}"` : buffer;
    invalid(
      `buffer ${name} is truncated: it has ${bytes.length} bytes, and ${byteOffset + byteLength} are needed`,
      at,
      COPY_AGAIN,
    );
  }
  return bytes.subarray(byteOffset, byteOffset + byteLength);
}
