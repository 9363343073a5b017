import { readFileSync } from 'node:fs';
import GithubSlugger from 'github-slugger';
import { marked } from 'marked';
import type { MarkedToken } from 'marked';

export interface CodeBlock {
  /** All that follows the opening fence, such as `ts` or `ts fragment`. */
  readonly kind: string;
  readonly code: string;
  /** The line of the opening fence. */
  readonly line: number;
}

export interface Page {
  readonly blocks: readonly CodeBlock[];
  /** The targets of links and images. */
  readonly links: readonly string[];
  /** What a link may have after `#`. */
  readonly anchors: readonly string[];
}

export function readPage(file: string): Page {
  const text = readFileSync(file, 'utf8');
  const slugger = new GithubSlugger();
  const page = { blocks: [] as CodeBlock[], links: [] as string[], anchors: [] as string[] };
  const lines = text.split('\n');
  let line = 0;
  void marked.walkTokens(marked.lexer(text), (found) => {
    const token = found as MarkedToken;
    if (token.type === 'link' || token.type === 'image') page.links.push(token.href);
    if (token.type === 'heading') page.anchors.push(slugger.slug(token.text));
    if (token.type === 'code' && token.lang) {
      const fence = token.raw.split('\n')[0].trim();
      line = 1 + lines.findIndex((content, index) => index >= line && content.endsWith(fence));
      page.blocks.push({ kind: token.lang, code: token.text, line });
    }
  });
  return page;
}

/** The blocks that are complete programs. */
export function examplesOf({ blocks }: Page): CodeBlock[] {
  return blocks.filter(({ kind }) => kind === 'ts' || kind === 'ts cluster');
}

/** A program that needs a Spark cluster can only have its types checked. */
export function isRunnable({ kind }: CodeBlock): boolean {
  return kind === 'ts';
}
