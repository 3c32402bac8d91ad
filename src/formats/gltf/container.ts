import type { GLTF } from '@gltf-transform/core';
import { fail, type SourceLocation } from '../../support/diagnostics.js';
import { asBuffer, lineAtByte, type SourceFile } from '../../support/source-file.js';
import { decodeText } from '../../support/text.js';
import type { MeshContext } from '../mesh-format.js';
import { invalid, itemAt } from './json.js';

const GLB_HEADER_SIZE = 12;
const CHUNK_HEADER_SIZE = 8;
const COPY_AGAIN = 'Copy or export it again.';

/** The description and the bytes that it points into. */
export interface Container {
  json: GLTF.IGLTF;
  buffers: Uint8Array[];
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
    chunks.set(bytes.toString('latin1', offset + 4, start), bytes.subarray(start, end));
    offset = end;
  }
  return chunks;
}

function parseJson(bytes: Uint8Array, at: SourceLocation, hasLines: boolean): GLTF.IGLTF {
  // Some exporters pad the JSON chunk with zeros rather than spaces.
  const text = decodeText(bytes).text.replace(/\0{1,3}$/, '');
  let json: Partial<GLTF.IGLTF> | null;
  try {
    json = JSON.parse(text) as Partial<GLTF.IGLTF> | null;
  } catch (error) {
    const reason = (error as Error).message;
    const position = reason.includes('end of JSON') ? text.length : Number(/position (\d+)/.exec(reason)?.[1]);
    const before = Buffer.from(text.slice(0, position));
    const where = hasLines && position >= 0 ? { ...at, line: lineAtByte(before, before.length) } : at;
    if (position >= text.length) invalid('the glTF file is truncated', where, COPY_AGAIN);
    invalid(`the glTF file is not valid JSON: ${reason.replace(/\s+/g, ' ')}`, where);
  }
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

function loadBuffer(uri: string, context: MeshContext, at: SourceLocation): Uint8Array {
  const embedded = decodeDataUri(uri);
  if (embedded) return embedded;
  const reference = uriToReference(uri, context, at);
  const hint = 'Put it beside the glTF file, or export a single GLB file.';
  return (
    context.findFile(reference, at)?.bytes ?? fail('mesh-missing', `the buffer "${reference}" was not found`, at, hint)
  );
}

/** Opens a GLB or glTF file, whichever its content is, and loads its buffers. */
export function openContainer({ path, bytes }: SourceFile, context: MeshContext): Container {
  const at = { file: path };
  const chunks = asBuffer(bytes).toString('latin1', 0, 4) === 'glTF' ? readChunks(asBuffer(bytes), at) : undefined;
  const text = chunks ? (chunks.get('JSON') ?? invalid('the GLB file has no JSON chunk', at)) : bytes;
  const json = parseJson(text, at, !chunks);
  const buffers = (json.buffers ?? []).map(({ uri }, index) =>
    uri ? loadBuffer(uri, context, at) : ((index === 0 ? chunks?.get('BIN\0') : undefined) ?? new Uint8Array()),
  );
  return { json, buffers, at };
}

/** The bytes of a buffer view, or of any other range of a buffer. */
export function bytesOf(
  { json, buffers, at }: Container,
  range: Pick<GLTF.IBufferView, 'buffer' | 'byteOffset' | 'byteLength'>,
): Uint8Array {
  const { buffer, byteOffset = 0, byteLength } = range;
  const bytes = itemAt(buffers, buffer, 'buffer', at);
  if (!(byteOffset >= 0 && byteLength >= 0 && byteOffset + byteLength <= bytes.length)) {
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
