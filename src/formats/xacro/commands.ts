// `$(find)`, `$(arg)` and the other substitutions that xacro has from roslaunch.
import { didYouMean } from '../../support/suggest.js';
import { argumentLiteral } from './literals.js';
import { BUILTINS } from './python/builtins.js';
import { evaluate } from './python/evaluate.js';
import { defineAll } from './python/functions.js';
import { PythonError, reserveText, spend } from './python/limits.js';
import { MATH } from './python/math.js';
import { parseExpression } from './python/parse.js';
import { str } from './python/repr.js';
import { asText, type Value } from './python/values.js';
import { abridged, type Session } from './session.js';

const COMMANDS = ['find', 'arg', 'env', 'optenv', 'eval', 'cwd', 'dirname'];
export const FILE_SYSTEM_STEPS = 100;

function find(name: string, session: Session): string {
  spend(FILE_SYSTEM_STEPS);
  return session.chained(() => session.context.findPackage(name, session.at));
}

function optionalEnv(name: string, session: Session): string | undefined {
  spend(FILE_SYSTEM_STEPS);
  return session.context.files.env(name);
}

function env(name: string, session: Session): string {
  const hint = `Set it, or give a default with $(optenv ${name} DEFAULT).`;
  return optionalEnv(name, session) ?? session.fail(`environment variable ${name} is not set`, hint);
}

function currentFolder(session: Session): string {
  const message = "$(dirname) was taken as the current file's folder, but ROS 2's xacro refuses it";
  session.note('warning', message, 'Use $(find PACKAGE) or a relative path.', 'nonstandard');
  return session.context.files.lookUp('location', session.folder) ?? '';
}

/** Arguments are names here, and properties are not. */
function evaluateCommand(source: string, session: Session): string {
  const functions = defineAll({
    arg: ['name', (name) => argumentLiteral(session.arg(asText(name)))],
    env: ['name', (name) => env(asText(name), session)],
    optenv: ['name default?', (name, fallback = '') => optionalEnv(asText(name), session) ?? fallback],
    find: ['pkg', (name) => find(asText(name), session)],
    dirname: ['', () => currentFolder(session)],
  });
  functions.set('true', true).set('false', false);
  const names = (name: string): Value | undefined => {
    const known = functions.get(name) ?? MATH.get(name);
    if (known !== undefined) return known;
    const text = session.findArg(name);
    return text === undefined ? BUILTINS.get(name) : argumentLiteral(text);
  };
  try {
    return str(evaluate(parseExpression(source), names));
  } catch (error) {
    if (!(error instanceof PythonError)) throw error;
    const hint = '$(eval) ends at the first ")", and sees arguments but not properties. ${…} has neither limit.';
    session.fail(`${abridged(error.message)}, in $(eval ${abridged(source)})`, hint);
  }
}

/** `text` is what stands between the brackets. */
export function runCommand(text: string, session: Session): string {
  if (text === '') return '$()';
  if (text.startsWith('eval ')) return evaluateCommand(text.slice('eval '.length), session);
  const [command, ...words] = text.trim().split(/\s+/);
  const reject = (problem: string, hint: string): never => session.fail(`$(${abridged(text)}) ${problem}`, hint);
  if (!COMMANDS.includes(command)) {
    reject(
      'is not a substitution',
      `${didYouMean(command, COMMANDS)}Use one of ${COMMANDS.join(', ')}, or write $$( for plain text.`,
    );
  }
  if (/[$(]/.test(text)) reject('holds "$" or "("', 'Put the inner part in a property, and use it as ${name}.');
  if (text === 'cwd') return session.context.files.lookUp('cwd', session.files[0]) ?? '';
  if (command === 'dirname') return currentFolder(session);
  if (command === 'cwd' || command === 'eval') reject('is malformed', 'Write $(cwd) or $(eval EXPRESSION).');
  if (words.length === 0 || (words.length > 1 && command !== 'optenv'))
    reject('needs one name', `Write $(${command} NAME).`);
  const [name, ...fallback] = words;
  if (command === 'find') return find(name, session);
  let value: string;
  if (command === 'optenv') value = optionalEnv(name, session) ?? fallback.join(' ');
  else value = command === 'arg' ? session.arg(name) : env(name, session);
  reserveText(value.length);
  // A value from outside may itself start from a package.
  return value.replace(/\$\(\s*find\s+([^\s$()]+)\s*\)/g, (_, inner: string) => find(inner, session));
}
