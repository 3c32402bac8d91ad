// The zip container of a .usdz package: https://openusd.org/release/spec_usdz.html
import { constants, crc32, inflateRawSync } from 'node:zlib';
import { fail } from '../support/diagnostics.js';
import { asBuffer, type SourceFile } from '../support/source-file.js';
import { ByteSink } from './byte-sink.js';
import { Allowance, ITEM_SIZE } from './limits.js';
import { failDamaged } from './malformed.js';

const LOCAL_HEADER = { signature: 0x04034b50, size: 30 };
const DIRECTORY_HEADER = { signature: 0x02014b50, size: 46 };
const END_RECORD = { signature: 0x06054b50, size: 22 };
const METHODS = { stored: 0, deflated: 8 };
const FLAGS = { encrypted: 1, utf8Name: 1 << 11 };
/** A field that is full means that the real number is in a Zip64 record, which OpenUSD does not read. */
const FULL_16 = 0xffff;
const FULL_32 = 0xffffffff;

const ALIGNMENT = 64;
const PADDING_FIELD = { id: 0x1986, headerSize: 4 };
const ZIP_VERSION = 10;
/** 1 January 1980, the earliest date that zip holds. */
const DATE = (1 << 5) | 1;

const REPACK = 'Unpack it, and pack it again with usdzip.';

interface Entry {
  name: string;
  method: number;
  checksum: number;
  storedSize: number;
  size: number;
  offset: number;
}

export function isZip(bytes: Uint8Array): boolean {
  return bytes.length >= 4 && [LOCAL_HEADER.signature, END_RECORD.signature].includes(asBuffer(bytes).readUInt32LE(0));
}

/** The files of a package by name, in the order in which they are stored. Uncompressed ones share its memory. */
export function readZip(source: SourceFile, allowance = Allowance.forFile(source)): Map<string, Uint8Array> {
  const { path, bytes } = source;
  const zip = asBuffer(bytes);
  const entries = readDirectory(zip, path).sort((a, b) => a.offset - b.offset);
  // Stored entries count too: they may overlap, and each is checked and then read.
  for (const { size, storedSize } of entries)
    allowance.allocate(Math.max(size, storedSize) + ITEM_SIZE, { file: path });
  const files = new Map<string, Uint8Array>();
  for (const entry of entries) {
    if (!entry.name.endsWith('/') && !files.has(entry.name)) files.set(entry.name, extract(zip, path, entry));
  }
  return files;
}

function readDirectory(zip: Buffer, file: string): Entry[] {
  let end = zip.length - END_RECORD.size;
  const earliest = Math.max(0, end - FULL_16);
  while (end >= earliest && zip.readUInt32LE(end) !== END_RECORD.signature) end--;
  if (end < earliest) failDamaged(file, 'the list of its files is missing');

  const count = zip.readUInt16LE(end + 10);
  let at = zip.readUInt32LE(end + 16);
  const refuse = (what: string): never => fail('unsupported-format', `The package ${what}.`, { file }, REPACK);
  if (count === FULL_16 || at === FULL_32) refuse('is in Zip64 form');
  return Array.from({ length: count }, () => {
    const nameStart = at + DIRECTORY_HEADER.size;
    if (nameStart > end || zip.readUInt32LE(at) !== DIRECTORY_HEADER.signature) {
      failDamaged(file, 'the list of its files is broken');
    }
    const nameEnd = nameStart + zip.readUInt16LE(at + 28);
    const entry = {
      name: zip.toString('utf8', nameStart, nameEnd),
      method: zip.readUInt16LE(at + 10),
      checksum: zip.readUInt32LE(at + 16),
      storedSize: zip.readUInt32LE(at + 20),
      size: zip.readUInt32LE(at + 24),
      offset: zip.readUInt32LE(at + 42),
    };
    if (zip.readUInt16LE(at + 8) & FLAGS.encrypted) refuse('is encrypted');
    if ([entry.storedSize, entry.size, entry.offset].includes(FULL_32)) refuse('is in Zip64 form');
    if (!Object.values(METHODS).includes(entry.method)) refuse(`is compressed with zip method ${entry.method}`);
    at = nameEnd + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
    return entry;
  });
}

function extract(zip: Buffer, file: string, { name, method, checksum, storedSize, size, offset }: Entry): Uint8Array {
  if (offset + LOCAL_HEADER.size > zip.length || zip.readUInt32LE(offset) !== LOCAL_HEADER.signature) {
    failDamaged(file, `"${name}" is not where the list of files says`);
  }
  const start = offset + LOCAL_HEADER.size + zip.readUInt16LE(offset + 26) + zip.readUInt16LE(offset + 28);
  let content = zip.subarray(start, start + storedSize);
  if (method === METHODS.deflated) {
    try {
      content = inflateRawSync(content, {
        maxOutputLength: size + 1,
        chunkSize: Math.max(size + 1, constants.Z_MIN_CHUNK),
      });
    } catch {
      failDamaged(file, `"${name}" cannot be unpacked`);
    }
  }
  if (content.length !== size || crc32(content) !== checksum) failDamaged(file, `"${name}" fails its checksum`);
  return content;
}

/** A package of these files in this order: uncompressed, each starting at a multiple of 64 bytes, with no real date. */
export function writeZip(files: ReadonlyMap<string, Uint8Array>): Uint8Array {
  const sink = new ByteSink();
  const directory = new ByteSink();
  for (const [name, content] of files) {
    const offset = sink.length;
    const nameSize = Buffer.byteLength(name);
    const padding = paddingField(offset + LOCAL_HEADER.size + nameSize);
    const description = Buffer.alloc(26);
    [ZIP_VERSION, FLAGS.utf8Name, METHODS.stored, 0, DATE].forEach((field, i) =>
      description.writeUInt16LE(field, 2 * i),
    );
    [crc32(content), content.length, content.length].forEach((field, i) =>
      description.writeUInt32LE(field, 10 + 4 * i),
    );
    description.writeUInt16LE(nameSize, 22);
    description.writeUInt16LE(padding.length, 24);

    sink.uint32(LOCAL_HEADER.signature);
    sink.bytes(description);
    sink.text(name);
    sink.bytes(padding);
    sink.bytes(content);

    directory.uint32(DIRECTORY_HEADER.signature);
    directory.bytes(Uint16Array.of(ZIP_VERSION));
    directory.bytes(description);
    // No comment, disk number or attributes.
    directory.bytes(new Uint8Array(10));
    directory.uint32(offset);
    directory.text(name);
    directory.bytes(padding);
  }
  const directoryOffset = sink.length;
  if (files.size >= FULL_16 || directoryOffset >= FULL_32) {
    const message = 'A .usdz package holds fewer than 65,535 files and less than 4 GiB.';
    fail('not-representable', message, undefined, 'Write a .usdc file.');
  }
  sink.bytes(directory.finish());
  sink.uint32(END_RECORD.signature);
  sink.bytes(Uint16Array.of(0, 0, files.size, files.size));
  sink.uint32(directory.length);
  sink.uint32(directoryOffset);
  sink.bytes(Uint16Array.of(0));
  return sink.finish();
}

function paddingField(position: number): Uint8Array {
  const gap = (ALIGNMENT - (position % ALIGNMENT)) % ALIGNMENT;
  if (gap === 0) return new Uint8Array(0);
  const field = Buffer.alloc(gap < PADDING_FIELD.headerSize ? gap + ALIGNMENT : gap);
  field.writeUInt16LE(PADDING_FIELD.id, 0);
  field.writeUInt16LE(field.length - PADDING_FIELD.headerSize, 2);
  return field;
}
