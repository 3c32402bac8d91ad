// Numbers with white space between them, as COLLADA has. They go to output 0.
import { byteAt, finishOutput, output } from './memory';
import { countDigits, digitsValue, scanFloat } from './numbers';

export function scanFloats(start: usize): usize {
  let at = start;
  let to = output(0);
  while (true) {
    while (byteAt(at) <= 0x20) at++;
    const end = inline.always(scanFloat(at, to));
    if (end == 0 || byteAt(end) > 0x20) break;
    at = end + 1;
    to += 4;
  }
  finishOutput(0, to);
  return at;
}

export function scanIntegers(start: usize): usize {
  let at = start;
  let to = output(0);
  while (true) {
    const word = load<u64>(at);
    const count = inline.always(countDigits(word));
    if (byteAt(at + count) > 0x20) break;
    at += count + 1;
    if (count == 0) continue;
    store<u32>(to, inline.always(digitsValue(word, count)));
    to += 4;
  }
  finishOutput(0, to);
  return at;
}
