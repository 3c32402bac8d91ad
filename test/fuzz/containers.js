// Takes binary files apart and puts them together again, with lengths and checksums that hold.
import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const padded = (bytes, size, fill) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & (size - 1), fill)]);

export function splitGlb(bytes) {
  const end = 20 + bytes.readUInt32LE(12);
  return { json: bytes.subarray(20, end), data: bytes.subarray(end + 8) };
}

export function joinGlb({ json, data }) {
  const chunk = (type, bytes) => [words(bytes.length), Buffer.from(type), bytes];
  const body = Buffer.concat([...chunk('JSON', padded(json, 4, ' ')), ...chunk('BIN\0', padded(data, 4, 0))]);
  return Buffer.concat([Buffer.from('glTF'), words(2, 12 + body.length), body]);
}

export function splitKiln(bytes) {
  const end = 8 + bytes.readUInt32LE(0);
  return { header: bytes.subarray(8, end), data: bytes.subarray(end) };
}

const DIGEST = { start: 35, end: 99 };

export function joinKiln({ header, data }) {
  const text = padded(header, 8, ' ');
  const bytes = Buffer.concat([words(text.length, 0), text, data]);
  if (bytes.length < DIGEST.end) return bytes;
  bytes.write(createHash('sha256').update(bytes.subarray(DIGEST.end)).digest('hex'), DIGEST.start);
  return bytes;
}

/** The file with `change` applied to the JSON of its asset, which moves behind the other tensors. */
export function withKilnAsset(bytes, change) {
  const { header, data } = splitKiln(bytes);
  const tensors = JSON.parse(header.toString());
  const text = change(data.subarray(...tensors.asset_json.data_offsets));
  Object.assign(tensors.asset_json, { shape: [text.length], data_offsets: [data.length, data.length + text.length] });
  return joinKiln({ header: Buffer.from(JSON.stringify(tensors)), data: Buffer.concat([data, text]) });
}

export function splitPng(bytes) {
  const chunks = [];
  for (let at = 8; at < bytes.length; at += 12 + bytes.readUInt32BE(at)) {
    chunks.push({
      type: bytes.toString('latin1', at + 4, at + 8),
      data: bytes.subarray(at + 8, at + 8 + bytes.readUInt32BE(at)),
    });
  }
  return chunks;
}

export function joinPng(chunks) {
  const parts = chunks.flatMap(({ type, data }) => {
    const body = Buffer.concat([Buffer.from(type), data]);
    return [words(data.length).reverse(), body, words(crc32(body)).reverse()];
  });
  return Buffer.concat([Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'), ...parts]);
}

/** A stored zip archive with `change`, which keeps the length, applied to its first file. */
export function withFirstZipEntry(archive, change) {
  const bytes = Buffer.from(archive);
  const start = 30 + bytes.readUInt16LE(26) + bytes.readUInt16LE(28);
  const content = change(bytes.subarray(start, start + bytes.readUInt32LE(18)));
  content.copy(bytes, start);
  const directory = bytes.readUInt32LE(bytes.lastIndexOf('PK\x05\x06') + 16);
  for (const at of [14, directory + 16]) bytes.writeUInt32LE(crc32(content), at);
  return bytes;
}
