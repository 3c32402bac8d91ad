import type { ByteSink } from '../byte-sink.js';
import { booleansOf, numbersOf, stringsOf, type TypedNumbers } from '../components.js';
import type { Value } from '../layer.js';
import type { ValueType } from '../value-types.js';
import { formatDouble, formatFloat, MAX_DECIMAL_LENGTH, printDouble, printFloat, printInteger } from './decimal.js';
import { quoteAssetPath, quoteString } from './quote.js';
import type { TextSink } from './text-sink.js';

const SPACE = 0x20;
const OPEN = 0x28;
const CLOSE = 0x29;
const COMMA = 0x2c;

export function writeValue(sink: TextSink, type: ValueType, value: Value): void {
  if (type.isArray) sink.text('[');
  switch (type.component) {
    case 'bool':
      writeTuples(sink, Int32Array.from(booleansOf(type, value), Number), 1);
      break;
    case 'string':
    case 'token':
    case 'pathExpression':
    case 'asset': {
      const quote = type.component === 'asset' ? quoteAssetPath : quoteString;
      sink.text(stringsOf(type, value).map(quote).join(', '));
      break;
    }
    default: {
      const numbers = numbersOf(type, value);
      // A double prints with an exponent from 1e15 on.
      if (type.component.endsWith('int64')) sink.text(numbers.join(', '));
      else if (type.shape === 'matrix') writeMatrices(sink, numbers, Math.sqrt(type.width));
      else writeTuples(sink, type.shape === 'quaternion' ? realFirst(numbers) : numbers, type.width);
    }
  }
  if (type.isArray) sink.text(']');
}

function writeTuples(sink: TextSink, numbers: TypedNumbers, width: number): void {
  if (numbers.length !== width) {
    printTuples(sink.flush(), numbers, width);
    return;
  }
  const format = numbers instanceof Float32Array ? formatFloat : formatDouble;
  let text = format(numbers[0]);
  for (let i = 1; i < width; i++) text += `, ${format(numbers[i])}`;
  sink.text(width > 1 ? `(${text})` : text);
}

function printTuples(sink: ByteSink, numbers: TypedNumbers, width: number): void {
  const print =
    numbers instanceof Float32Array ? printFloat : numbers instanceof Float64Array ? printDouble : printInteger;
  const maxTupleLength = width * (MAX_DECIMAL_LENGTH + 2) + 2;
  for (let start = 0; start < numbers.length; start += width) {
    sink.reserve(maxTupleLength);
    const out = sink.page;
    let at = sink.cursor;
    for (let i = start; i < start + width; i++) {
      if (i > 0) {
        out[at++] = COMMA;
        out[at++] = SPACE;
      }
      if (width > 1 && i === start) out[at++] = OPEN;
      at = print(out, at, numbers[i]);
    }
    if (width > 1) out[at++] = CLOSE;
    sink.cursor = at;
  }
}

function writeMatrices(sink: TextSink, numbers: TypedNumbers, order: number): void {
  for (let start = 0; start < numbers.length; start += order * order) {
    sink.text(start > 0 ? ', ( ' : '( ');
    writeTuples(sink, numbers.subarray(start, start + order * order), order);
    sink.text(' )');
  }
}

function realFirst(quaternions: TypedNumbers): TypedNumbers {
  const moved = quaternions.slice();
  for (let i = 0; i < moved.length; i++) moved[i] = quaternions[i % 4 === 0 ? i + 3 : i - 1];
  return moved;
}
