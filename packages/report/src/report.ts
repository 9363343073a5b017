import { pageAssets } from '#page-assets';
import type { TableInput } from '@featureloom/engine';
import { summarize } from './analysis/summarize.js';
import type { ReportOptions } from './options.js';
import { SUMMARY_ELEMENT } from './summary.js';

/** The page may load nothing, so it is the same offline and sends nothing anywhere. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'";

/**
 * Describes a feature table as one self-contained HTML page.
 *
 * ```ts
 * writeFileSync('report.html', report(features, { keys: 'customer', label: 'churned' }));
 * ```
 *
 * Nulls are counted apart from the histograms, and rows with a null label are left out of strengths.
 */
export function report(table: TableInput, options: ReportOptions = {}): string {
  const summary = summarize(table, options);
  const { script, style } = pageAssets();
  // Without `<`, no text in the data can end the element or start a comment.
  const json = JSON.stringify(summary).replaceAll('<', '\\u003c');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${summary.title.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</title>
<style>${style}</style>
</head>
<body>
<noscript>This report needs JavaScript to draw its tables and plots.</noscript>
<script type="application/json" id="${SUMMARY_ELEMENT}">${json}</script>
<script>${script}</script>
</body>
</html>
`;
}
