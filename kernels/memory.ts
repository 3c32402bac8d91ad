// The memory has a fixed layout, and never grows.

/** How many 32-bit values the last call left in each output. */
export const LENGTHS: usize = 0x4000;
/** A window on the file. "< <" follows it, so that a loop over a number, a word or white space stops there. */
export const TEXT: usize = 0x8000;
export const TEXT_SIZE: usize = 0x10000;
export const OUTPUTS: usize = 0x20000;
/** A value takes at least two bytes of text, so no output can overflow. */
export const OUTPUT_SIZE: usize = TEXT_SIZE * 2 + 64;

export function output(index: usize): usize {
  return OUTPUTS + index * OUTPUT_SIZE;
}

export function finishOutput(index: usize, end: usize): void {
  store<u32>(LENGTHS + index * 4, u32((end - output(index)) >> 2));
}

export function byteAt(at: usize): u32 {
  return load<u8>(at);
}
