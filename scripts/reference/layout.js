// Lays TypeDoc's model out as the manual of node:fs is. Its Markdown plugin and api-documenter only
// link from a function to the type of its options, which should be seen at the function.
import { ENTRIES } from './contents.js';
import * as model from './model.js';

const { areOptions, fieldsOf, isClass, isConstant, isType, spell, tagsOf } = model;

const paragraphs = (...parts) => parts.flat(Infinity).filter(Boolean).join('\n\n');
const lines = (...parts) => parts.flat(Infinity).filter(Boolean).join('\n');
const words = (...parts) =>
  parts
    .filter(Boolean)
    .join(' ')
    .replace(/\s*\n\s*/g, ' ');
// Not `ts`, which marks the examples that test/manual compiles.
const declaration = (code) => `\`\`\`typescript\n${code}\n\`\`\``;

function titleOf(item) {
  if (isType(item)) return `Type: \`${item.name}\``;
  if (isClass(item)) return `Class: \`${item.name}\``;
  return `\`${nameOf(item)}${item.signatures ? '()' : ''}\``;
}

function nameOf({ name, parent, flags }) {
  if (!isClass(parent) && !isType(parent)) return name;
  const owner = flags.isStatic ? parent.name : parent.name.replace(/^./, (c) => c.toLowerCase());
  return name.startsWith('[') ? `${owner}[Symbol.${name.slice(1)}` : `${owner}.${name}`;
}

const anchorOf = (title) =>
  title
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');

class Page {
  #entry;
  #exports;
  #urls;
  #problems;
  /** Each function so far, with the options that are described at it. */
  #takers = [];

  constructor(entry, exports, urls, problems) {
    this.#entry = entry;
    this.#exports = exports;
    this.#urls = urls;
    this.#problems = problems;
  }

  toString() {
    const { name, introduction } = this.#entry;
    const others = ENTRIES.filter((entry) => entry !== this.#entry);
    const sections = this.#sections();
    const listed = (items) => items.filter((item) => !isType(item) && !model.twinOf(item));
    const contents = sections.map(([title, items]) => {
      const links = listed(items).map((item) =>
        this.#link(isClass(item) ? item.name : `${item.name}()`),
      );
      return `- [${title}](#${anchorOf(title)}): ${links.join(', ')}`;
    });
    const constants = this.#exports.filter(isConstant);
    // Functions are laid out first, since a type of options points to one that takes it.
    const bodies = sections.map(([, items]) =>
      items.filter((item) => !isType(item)).map(this.#item, this),
    );
    return `${paragraphs(
      '<!-- Written by `npm run api`, from the doc comments in src/. -->',
      `# Reference: \`${name}\``,
      words(
        introduction,
        'The [conventions](queries.md#conventions) and [common errors](queries.md#errors) hold for every function.',
        `The other entries are ${others.map(({ name, page }) => `[\`${name}\`](${page})`).join(' and ')}.`,
      ),
      lines(contents, constants.length > 0 && '- [Constants](#constants)'),
      sections.map(([title, items], index) => [
        `## ${title}`,
        bodies[index],
        items.filter(isType).map(this.#type, this),
      ]),
      constants.length > 0 && ['## Constants', lines(constants.map(this.#constant, this))],
    )}\n`;
  }

  #sections() {
    const sections = Object.entries(this.#entry.sections);
    const items = this.#exports.filter((item) => !isConstant(item));
    const folderOf = (item) => model.positionOf(item).split('/')[1];
    for (const item of items) {
      if (sections.some(([, folders]) => folders.includes(folderOf(item)))) continue;
      this.#complain(item, 'is in a folder that scripts/reference/contents.js lacks');
    }
    const sorted = items.toSorted((a, b) => a.name.localeCompare(b.name, 'en'));
    return sections.map(([title, folders]) => [
      title,
      sorted.filter((item) => folders.includes(folderOf(item))),
    ]);
  }

  #item(item) {
    if (!isClass(item)) return this.#function(item, '###');
    const members = item.children.filter(
      ({ name, flags }) => name !== 'constructor' && !flags.isInherited,
    );
    const fields = members.filter(({ signatures }) => !signatures);
    return [
      `### ${titleOf(item)}`,
      item.extendedTypes && `Extends \`${item.extendedTypes[0].name}\`.`,
      this.#description(item, model.ownCommentOf(item)),
      lines(fields.map((field) => this.#field(field.getSignature ?? field))),
      this.#examples(item.comment),
      this.#methods(members),
    ];
  }

  #methods(members) {
    return members
      .filter(({ signatures }) => signatures)
      .map((method) => this.#function(method, '####'));
  }

  #function(item, level) {
    const spelt = (signature) => declaration(model.spellSignature(nameOf(item), signature));
    const heading = `${level} ${titleOf(item)}`;
    const [first] = item.signatures;
    if (model.twinOf(item)) {
      return [heading, item.signatures.map(spelt), this.#description(item, first.comment)];
    }
    // An overload lists only the parameters that it has something to say about.
    const parametersOf = (signature) =>
      (signature.parameters ?? []).filter(({ comment }) => signature === first || comment);
    return [
      heading,
      item.signatures.map((signature) => [
        spelt(signature),
        this.#description(item, signature.comment),
        lines(
          parametersOf(signature).map((parameter) => this.#parameter(item, parameter)),
          this.#result(signature),
        ),
        this.#examples(signature.comment),
      ]),
    ];
  }

  #parameter(item, parameter) {
    const { type } = parameter;
    if (model.isOptional(parameter)) {
      for (const name of model.privateNamesIn(type))
        this.#complain(item, `takes ${name}, which is not exported`);
    }
    const options = model.fieldsOfType(type);
    if (!areOptions(options)) return this.#field(parameter);
    for (const option of options) if (!option.comment) this.#complain(option, 'has no doc comment');
    this.#takers.push({ item, options: options.map(model.positionOf) });
    return [
      words(`- \`${parameter.name}\``, this.#text(parameter.comment?.summary)),
      model.sortOptions(options).map((option) => `  ${this.#field(option)}`),
    ];
  }

  #result({ type, comment }) {
    const [returns] = tagsOf(comment, '@returns');
    const errors = tagsOf(comment, '@throws').map((error) => words('  -', this.#text(error)));
    return [
      spell(type) !== 'void' && words('- Returns:', this.#typeName(type), this.#text(returns)),
      errors.length > 0 && ['- Errors:', errors],
    ];
  }

  #type(item) {
    const fields = fieldsOf(item).filter(({ signatures }) => !signatures);
    const heading = `### ${titleOf(item)}`;
    if (areOptions(fields)) {
      const [taker] = this.#takers
        .filter(({ options }) => fields.every((field) => options.includes(model.positionOf(field))))
        .sort((a, b) => a.options.length - b.options.length);
      const where = taker ? `, as described at ${this.#link(`${nameOf(taker.item)}()`)}` : '';
      const names = model
        .sortOptions(fields)
        .map(({ name }) => `\`${name}\``)
        .join(', ');
      return [
        heading,
        this.#text(model.ownCommentOf(item)?.summary),
        `The options ${names}${where}.`,
      ];
    }
    const base = item.extendedTypes?.find(({ reflection }) => reflection);
    const isSpelt = item.type && !item.children;
    const name = `${item.name}${model.spellTypeParameters(item)}`;
    return [
      heading,
      isSpelt && declaration(`type ${name} = ${spell(item.type)}`),
      this.#description(item, model.ownCommentOf(item)),
      base && `It has the fields of ${this.#link(base.name)}, and these:`,
      !isSpelt &&
        lines(fields.filter(({ flags }) => !base || !flags.isInherited).map(this.#field, this)),
      this.#examples(item.comment),
      this.#methods(fieldsOf(item)),
    ];
  }

  #field({ name, type, comment }) {
    // TypeDoc puts a fence around a default that is given in words.
    const [fallback] = tagsOf(comment, '@defaultValue');
    return words(
      `- \`${name}\``,
      this.#typeName(type),
      this.#text(comment?.summary),
      fallback && `**Default:** ${this.#text(fallback).replace(/```ts\n(.*)\n```/, '$1')}`,
    );
  }

  #constant({ name, type: { value }, comment }) {
    const spelt = value < 0 ? value : `0x${value.toString(16)}`;
    return words(`- \`${name}\` = \`${spelt}\``, this.#text(comment?.summary));
  }

  #description(item, comment) {
    if (!comment?.summary.length) this.#complain(item, 'has no doc comment');
    return [comment?.summary, ...tagsOf(comment, '@remarks')].map(this.#text, this);
  }

  #examples(comment) {
    return tagsOf(comment, '@example').map(this.#text, this);
  }

  /** A type in angle brackets, with a link on each name that has a heading. */
  #typeName(type) {
    const escaped = spell(type).replace(/[<>[\]_*]/g, '\\$&');
    const linked = escaped.replace(/\b[A-Z]\w+/g, (name) =>
      this.#urls.has(name) ? `[${name}](${this.#url(name)})` : name,
    );
    return `\\<${linked}\\>`;
  }

  /** A comment as Markdown, with a link on each name of the API that stands alone in backticks. */
  #text(parts = []) {
    const linked = parts.map(({ kind, text }, index) => {
      if (kind !== 'code' || parts[index - 1]?.text.endsWith('[')) return text;
      // A name in camelCase is a function even without its brackets; `mount` need not be.
      const name = text.slice(1, -1).replace(/^[a-z]+[A-Z]\w*$/, '$&()');
      return this.#urls.has(name) ? this.#link(name) : text;
    });
    return linked.join('');
  }

  #link(name) {
    return this.#urls.has(name) ? `[\`${name}\`](${this.#url(name)})` : `\`${name}\``;
  }

  #url(name) {
    return this.#urls.get(name).replace(`${this.#entry.page}#`, '#');
  }

  #complain(item, fault) {
    this.#problems.add(`${model.positionOf(item)}: ${item.name} ${fault}.`);
  }
}

/** The text of each page, and what is missing from the comments. */
export function layOut(project) {
  const exports = project.children.map(model.exportsOf);
  const urls = new Map();
  for (const [index, { page }] of ENTRIES.entries()) {
    const items = exports[index].filter((item) => !isConstant(item));
    const methods = items.flatMap(({ children = [] }) => children);
    for (const item of [...items, ...methods.filter(({ signatures }) => signatures)]) {
      const name = item.signatures ? `${nameOf(item)}()` : item.name;
      urls.set(name, `${page}#${anchorOf(titleOf(item))}`);
    }
  }
  const problems = new Set();
  const pages = ENTRIES.map((entry, index) => ({
    page: entry.page,
    text: `${new Page(entry, exports[index], urls, problems)}`,
  }));
  return { pages, problems };
}
