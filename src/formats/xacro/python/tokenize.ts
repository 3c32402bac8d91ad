import { codePoint } from './format-spec.js';
import { raise, spend } from './limits.js';
import { DECIMAL, parseIntText } from './numbers.js';

export type Token =
  | { kind: 'name' | 'symbol' | 'end'; text: string }
  | { kind: 'number'; text: string; value: bigint | number }
  | { kind: 'string'; text: string; value: string; isTemplate: boolean };

const KEYWORDS = new Set(
  `False None True and as assert async await break class continue def del elif else except finally for from global if
  import in is lambda nonlocal not or pass raise return try while with yield`.split(/\s+/),
);
const NAME = String.raw`[\p{XID_Start}_]\p{XID_Continue}*`;
const WHOLE_NAME = new RegExp(`^${NAME}$`, 'u');
const QUOTED = ["'''", '"""', "'", '"'].map((quote) => String.raw`${quote}(?:[^\\]|\\.)*?${quote}`).join('|');
const TOKEN = new RegExp(
  [
    String.raw`\s+|#[^\n]*|\\\n`,
    `(?<prefix>[rR][fF]?|[fF][rR]?|[uU]?)(?<quoted>${QUOTED})`,
    String.raw`(?<number>0[xXoObB]\w+|${DECIMAL})`,
    `(?<name>${NAME})`,
    String.raw`(?<symbol>\*\*|//|<<|>>|[<>=!]=|.)`,
  ].join('|'),
  'gsuy',
);
const ESCAPE = /\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[0-7]{1,3}|.)/gs;
const ESCAPES = new Map(Object.entries({ n: '\n', t: '\t', r: '\r', a: '\x07', b: '\b', f: '\f', v: '\v', '\n': '' }));

export function isIdentifier(text: string): boolean {
  return WHOLE_NAME.test(text) && !KEYWORDS.has(text);
}

function unescaped(text: string): string {
  return text.replace(ESCAPE, (whole, code: string) => {
    if (/^[0-7]/.test(code)) return codePoint(parseInt(code, 8));
    if (code.length > 1) return codePoint(parseInt(code.slice(1), 16));
    if ('xuUN'.includes(code)) raise(`the escape ${whole} is incomplete or not supported`);
    return `\\'"`.includes(code) ? code : (ESCAPES.get(code) ?? whole);
  });
}

function numberValue(text: string): bigint | number {
  if (!/^0x/i.test(text) && /[.e]/i.test(text)) return Number(text.replaceAll('_', ''));
  return parseIntText(text, 0) ?? raise(`invalid number ${text}`);
}

/** Keywords come as symbols. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  for (const { 0: text, groups } of source.matchAll(TOKEN)) {
    spend();
    const { prefix = '', quoted, number, name, symbol } = groups as Partial<Record<string, string>>;
    if (quoted) {
      const quote = /^('''|""")/.test(quoted) ? 3 : 1;
      const body = quoted.slice(quote, -quote);
      const value = /r/i.test(prefix) ? body : unescaped(body);
      tokens.push({ kind: 'string', text, value, isTemplate: /f/i.test(prefix) });
    } else if (number) tokens.push({ kind: 'number', text, value: numberValue(text) });
    else if (name?.startsWith('__')) raise(`the name ${name} is not allowed, as it starts with two underscores`);
    else if (symbol === '"' || symbol === "'") raise('a string is not closed');
    else if (name ?? symbol) tokens.push({ kind: name && !KEYWORDS.has(name) ? 'name' : 'symbol', text });
  }
  return [...tokens, { kind: 'end', text: '' }];
}

export class TokenReader {
  private at = 0;

  constructor(private readonly tokens: Token[]) {}

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.at + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    this.at++;
    return this.peek(-1);
  }

  /** The end is the empty text. */
  sees(...texts: string[]): boolean {
    return texts.includes(this.peek().text);
  }

  accept(text: string): boolean {
    if (!this.sees(text)) return false;
    this.at++;
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.reject();
  }

  name(): string {
    return this.peek().kind === 'name' ? this.next().text : this.reject();
  }

  reject(): never {
    const { kind, text } = this.peek();
    raise(kind === 'end' ? 'invalid syntax: the expression ends too soon' : `invalid syntax at "${text}"`);
  }
}
