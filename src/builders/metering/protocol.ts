// What an isolate and a builder's Meter say to each other.

import { askObject } from "../../platform/durable-object.ts";
import type { Env } from "../../platform/env.ts";
import type { KeyRecord, RateLimitRule } from "../keys/key-record.ts";
import type { KeyChangeListener } from "../keys/publish.ts";

export interface UsageCount {
  /** UTC, as in `2027-03-31`. */
  day: string;
  tool: string;
  calls: number;
  errors: number;
  cached: number;
}

/** What one isolate has admitted for one key since its last report. */
export interface Report {
  /** The same when a report is sent again, so that it is counted once. */
  id: string;
  requests: number;
  /** Those of the requests that count towards the quota, and the month that they count in. */
  calls: number;
  month: string;
  firstAt: number;
  lastAt: number;
  usage: UsageCount[];
}

export interface ReportingKey extends Pick<KeyRecord, "id" | "revision" | "builder_id" | "lineage"> {
  rule: RateLimitRule;
}

export interface KeyReport {
  key: ReportingKey;
  report: Report;
}

/** All that one isolate has to report for one builder. */
export interface Batch {
  reports: KeyReport[];
  /** The `changeCount` of the last answer, if there was one. */
  knownChanges?: number;
}

export interface Settlement {
  tokens: number;
  /** The builder's calls in the report's month, from every key and isolate. */
  monthCalls: number;
  /** The key's record, if it has changed since the revision that was reported. */
  newer?: KeyRecord;
}

export interface BatchSettlement {
  /** One for each report. */
  settlements: Settlement[];
  /** How many changes to its builder's keys the Meter has been told of. */
  changeCount: number;
  /** The records behind the changes since `knownChanges`. Absent if there were too many to remember. */
  changed?: KeyRecord[];
}

export interface MeterApi extends KeyChangeListener {
  settle(batch: Batch): Promise<BatchSettlement>;
  flush(): Promise<void>;
}

export function askMeter<T>(env: Env, builderId: string, ask: (meter: MeterApi) => Promise<T>): Promise<T> {
  return askObject(env, "METER", builderId, ask);
}
