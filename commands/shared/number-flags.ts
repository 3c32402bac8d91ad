import * as Flags from '@oclif/core/flags';

const toNumber = (text: string): number => (text.trim() === '' ? NaN : Number(text));

function parsed<T extends number | number[]>(value: T, complaint: string): Promise<T> {
  return [value].flat().every(Number.isFinite) ? Promise.resolve(value) : Promise.reject(new Error(complaint));
}

export const numberFlag = Flags.custom<number>({
  parse: (text) => parsed(toNumber(text), `"${text}" is not a number such as 2.5`),
});

export const splitNumbers = (text: string): number[] =>
  text
    .trim()
    .split(/\s*,\s*|\s+/)
    .map(toNumber);

export const numbersFlag = Flags.custom<number[]>({
  parse: (text) => parsed(splitNumbers(text), `"${text}" is not numbers such as 0,0,1.5`),
});

/** A lone number stands for every axis. */
export const oneOrAll = (given?: number[]): number | number[] | undefined => (given?.length === 1 ? given[0] : given);
