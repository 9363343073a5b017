// What the analysis hands to the page, as JSON. Times are wall times in milliseconds.

/** From this strength on, a feature tells the label too well to trust. It is an AUC of 0.975. */
export const LEAKAGE_STRENGTH = 0.95;
/** The customary population stability index for a large shift. */
export const LARGE_DRIFT = 0.25;

export const SUMMARY_ELEMENT = 'summary';

export type ReportRole = 'feature' | 'key' | 'label' | 'dropped';

export interface RangeHistogram {
  readonly kind: 'range';
  readonly isTime: boolean;
  readonly start: number;
  readonly step: number;
  readonly counts: readonly number[];
  /** How many values lie beyond the bins, which leave out long tails. */
  readonly outside: number;
}

export interface ValueHistogram {
  readonly kind: 'values';
  readonly values: readonly string[];
  readonly counts: readonly number[];
  /** How many rows hold a less frequent value. */
  readonly outside: number;
}

export type Histogram = RangeHistogram | ValueHistogram;

export interface ColumnSummary {
  readonly name: string;
  readonly role: ReportRole;
  readonly type?: string;
  /** For a dropped column, the reason. */
  readonly definition?: string;
  readonly description?: string;
  readonly nullShare?: number;
  /** Statistics by name, ready to show. */
  readonly facts?: Readonly<Record<string, string>>;
  readonly histogram?: Histogram;
  readonly strength?: number;
  readonly leaks?: boolean;
  /** For each period, the population stability index against the first. */
  readonly drift?: readonly number[];
}

export const SERIES_PARTS = ['value', 'trend', 'seasonal', 'residual'] as const;

export type SeriesSummary = {
  readonly name: string;
  readonly isTime: boolean;
  readonly times: readonly number[];
} & Readonly<Record<(typeof SERIES_PARTS)[number], readonly (number | null)[]>>;

export interface Summary {
  readonly title: string;
  readonly rowCount: number;
  readonly columns: readonly ColumnSummary[];
  /** `rowCount` is the number of rows on which strengths were measured. */
  readonly label?: { readonly name: string; readonly rowCount: number };
  readonly snapshots?: {
    readonly name: string;
    readonly count: number;
    /** Single snapshots, or runs of them where there are many. */
    readonly periods: readonly string[];
  };
  /** `count` is the number of series, of which the first few are shown. */
  readonly series: { readonly count: number; readonly shown: readonly SeriesSummary[] };
}
