import type { ByteSink } from '../byte-sink.js';
import { booleansOf, numbersOf, stringsOf, type TypedNumbers } from '../components.js';
import type { Value } from '../layer.js';
import type { ValueType } from '../value-types.js';
import { MAX_DECIMAL_LENGTH, printDouble, printFloat, printInteger } from './decimal.js';
import { quoteAssetPath, quoteString } from './quote.js';

const SPACE = 0x20;
const OPEN = 0x28;
const CLOSE = 0x29;
const COMMA = 0x2c;
const OPEN_BRACKET = 0x5b;
const CLOSE_BRACKET = 0x5d;

export function writeValue(sink: ByteSink, type: ValueType, value: Value): void {
  if (type.isArray) sink.uint8(OPEN_BRACKET);
  switch (type.component) {
    case 'bool':
      writeTuples(sink, Int32Array.from(booleansOf(type, value), Number), 1);
      break;
    case 'string':
    case 'token':
    case 'pathExpression':
    case 'asset': {
      const quote = type.component === 'asset' ? quoteAssetPath : quoteString;
      stringsOf(type, value).forEach((text, i) => sink.text((i > 0 ? ', ' : '') + quote(text)));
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
  if (type.isArray) sink.uint8(CLOSE_BRACKET);
}

function writeTuples(sink: ByteSink, numbers: TypedNumbers, width: number): void {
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

function writeMatrices(sink: ByteSink, numbers: TypedNumbers, order: number): void {
  for (let start = 0; start < numbers.length; start += order * order) {
    sink.text(start > 0 ? ', ( ' : '( ');
    writeTuples(sink, numbers.subarray(start, start + order * order), order);
    sink.text(' )');
  }
}

function realFirst(quaternions: TypedNumbers): TypedNumbers {
  return quaternions.map((_, i) => quaternions[i % 4 === 0 ? i + 3 : i - 1]);
}
