import { fail, type SourceLocation } from './diagnostics.js';

const MAX_DEPTH = 32;
const MAX_CHARACTERS = 1_000_000;
const PREDEFINED = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));
const REFERENCE = /&(#x[\da-f]+|#\d+|[\w.:-]+);/gi;

function character(reference: string): string | undefined {
  const code = Number(`0${reference.slice(1)}`);
  const isSurrogate = code >= 0xd800 && code <= 0xdfff;
  return code > 0 && code <= 0x10ffff && !isSurrogate ? String.fromCodePoint(code) : undefined;
}

/** The entities of one document. They are only ever text: none loads a file or makes an element. */
export class Entities {
  private readonly declared = new Map<string, string | null>();
  private readonly open: string[] = [];
  private characters = 0;

  /** The value of an external entity is null. The first declaration of a name holds. */
  declare(name: string, value: string | null): void {
    if (!this.declared.has(name)) this.declared.set(name, value);
  }

  /** A bare `&` and an undeclared name stay as typed, as they do in urdfdom and MuJoCo. */
  decode(text: string, at: SourceLocation): string {
    let decoded = '';
    let from = 0;
    // `replace` would collect every match before it made the first call.
    for (const { 0: whole, 1: name, index } of text.matchAll(REFERENCE)) {
      const value = name.startsWith('#') ? character(name) : (PREDEFINED.get(name) ?? this.expand(name, at));
      this.spend(1, at);
      decoded += text.slice(from, index) + (value ?? whole);
      from = index + whole.length;
    }
    return decoded + text.slice(from);
  }

  private spend(characters: number, at: SourceLocation): void {
    this.characters += characters;
    if (this.characters <= MAX_CHARACTERS) return;
    const message = `the entities expand to more than ${MAX_CHARACTERS} characters`;
    fail('limit-exceeded', message, at, 'Write their values in place.');
  }

  private expand(name: string, at: SourceLocation): string | undefined {
    const value = this.declared.get(name);
    if (value === undefined) return undefined;
    if (value === null || value.includes('<')) {
      const message = `the entity &${name}; stands for ${value === null ? 'another file' : 'markup'}, which is not read`;
      fail('malformed-xml', message, at, 'Put its content in its place, or include it as the format does.');
    }
    if (this.open.includes(name)) {
      const cycle = [...this.open.slice(this.open.indexOf(name)), name].join(' -> ');
      fail('malformed-xml', `the entities form a cycle: ${cycle}`, at, 'Remove one of the references.');
    }
    if (this.open.length >= MAX_DEPTH) {
      fail(
        'limit-exceeded',
        `the entities nest more than ${MAX_DEPTH} levels deep`,
        at,
        'Write their values in place.',
      );
    }
    this.spend(value.length, at);
    this.open.push(name);
    const text = this.decode(value, at);
    this.open.pop();
    return text;
  }
}
