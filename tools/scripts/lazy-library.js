import { createRequire } from 'node:module';

/**
 * The source of a CommonJS module that stands in a bundle for a library, and loads it when one of its
 * exports is first used. `from` is a file that can require it now, and `load` is code that does so then.
 */
export function lazyLibrary(name, from, load) {
  const library = createRequire(from)(name);
  // Importing a library that is one function uses it.
  if (typeof library === 'function') return `module.exports = ${load};`;
  const names = Object.getOwnPropertyNames(library).filter(
    (own) => !['default', '__esModule'].includes(own),
  );
  const getters = names.map((own) => `get ${own}() { return (library ??= ${load}).${own}; }`);
  return `let library; module.exports = { ${getters.join(',\n')} };`;
}
