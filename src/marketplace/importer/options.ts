export type ImportKind = "businesses" | "deals";
export type DecimalMark = "point" | "comma";
export type DateOrder = "dmy" | "mdy" | "ymd";

/** The flags of `edgewicket import`. */
export interface ImportOptions {
  city?: string;
  sector?: string;
  business?: string;
  /** Each is `FIELD=COLUMN`. */
  map?: string[];
  public?: string[];
  dryRun?: boolean;
  includeClosed?: boolean;
  encoding?: string;
  separator?: string;
  sheet?: string;
  decimal?: DecimalMark;
  dateOrder?: DateOrder;
  /** For what the operator should know before the import goes on. */
  onWarning?: (message: string) => void;
  onProgress?: (progress: { label: string; done: number; total: number }) => void;
}
