// Questions about TypeDoc's model of the API.
import { relative } from 'node:path';
import { ReflectionKind as Kind } from 'typedoc';

export const isType = (item) => item.kindOf([Kind.Interface, Kind.TypeAlias]);
export const isClass = (item) => item.kindOf(Kind.Class);
export const isConstant = (item) => item.kindOf(Kind.Variable);

/** An entry's exports. One that an earlier entry has too is only a pointer in the model. */
export const exportsOf = (entry) =>
  entry.children.map((item) => item.tryGetTargetReflectionDeep?.() ?? item);

/** Where something is declared, as `src/folder/file.ts:line`. */
export const positionOf = ({ sources: [{ fullFileName, line }] }) =>
  `${relative('.', fullFileName)}:${line}`;

/** The comment of a class or type, unless TypeDoc has only copied it from a base. */
export function ownCommentOf({ comment, extendedTypes = [] }) {
  const textOf = (other) => other?.summary.map(({ text }) => text).join('');
  const isCopy = extendedTypes.some(
    ({ reflection }) => textOf(reflection?.comment) === textOf(comment),
  );
  return isCopy ? undefined : comment;
}

export const tagsOf = (comment, tag) => comment?.getTags(tag).map(({ content }) => content) ?? [];

/** The promise form of a Sync function or method. */
export const twinOf = (item) =>
  item.parent.children.find(({ name }) => `${name}Sync` === item.name);

/** The fields of an interface or of an alias of an object type, its own before inherited ones. */
export function fieldsOf(item) {
  const fields = item.children ?? (item.type ? fieldsOfType(item.type) : []);
  return fields.toSorted((a, b) => a.flags.isInherited - b.flags.isInherited);
}

export function fieldsOfType(type) {
  if (type.type === 'intersection') return type.types.flatMap(fieldsOfType);
  if (type.type === 'reflection') return fieldsOf(type.declaration);
  if (type.type !== 'reference') return [];
  if (type.name === 'Omit') {
    const [whole, keys] = type.typeArguments;
    const omitted = (keys.types ?? [keys]).map(({ value }) => value);
    return fieldsOfType(whole).filter(({ name }) => !omitted.includes(name));
  }
  return type.reflection && isType(type.reflection) ? fieldsOf(type.reflection) : [];
}

/** What most functions take is listed last. */
export function sortOptions(options) {
  const rank = ({ name }) => ['maxAge', 'timeout', 'signal'].indexOf(name);
  return options.toSorted((a, b) => rank(a) - rank(b));
}

/** Whether these are the fields of an options object, all of which can be left out. */
export const areOptions = (fields) =>
  fields.length > 0 && fields.every(({ flags }) => flags.isOptional);

/** The names in a type that no entry exports, and whose fields the model therefore lacks. */
export const privateNamesIn = (type) =>
  (type.types ?? [type]).flatMap((part) =>
    part.type === 'reference' && !part.reflection && part.package === 'fsinfo' ? part.name : [],
  );

/** A type as source text. `| undefined` is dropped: it only allows what leaving it out does. */
export const spell = (type) =>
  `${type}`.replace(/ \| undefined$|^undefined \| /, '').replaceAll('"', "'");

export function spellTypeParameters({ typeParameters }) {
  const spelt = typeParameters?.map(({ name, type }) =>
    type ? `${name} extends ${spell(type)}` : name,
  );
  return spelt ? `<${spelt.join(', ')}>` : '';
}

export const isOptional = ({ flags, defaultValue }) =>
  flags.isOptional || defaultValue !== undefined;

export function spellSignature(name, signature) {
  const parameters = (signature.parameters ?? []).map(
    (parameter) => `${parameter.name}${isOptional(parameter) ? '?' : ''}: ${spell(parameter.type)}`,
  );
  const around = (list) =>
    `${name}${spellTypeParameters(signature)}(${list}): ${spell(signature.type)}`;
  const line = around(parameters.join(', '));
  return line.length <= 100 ? line : around(`\n  ${parameters.join(',\n  ')},\n`);
}
