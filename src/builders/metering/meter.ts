// One Durable Object for each builder: the true counts, and the latest word on the builder's keys. It holds no timer
// or stream open, so it costs nothing while idle.
import { DurableObject } from "cloudflare:workers";
import { binding, type Env } from "../../platform/env.ts";
import { logFault } from "../../platform/log.ts";
import { transact } from "../../platform/sql.ts";
import { monthOf, SECOND_MS } from "../../platform/time.ts";
import type { KeyRecord } from "../keys/key-record.ts";
import { endsSooner } from "../keys/publish.ts";
import { type Bucket, refilled } from "./bucket.ts";
import type { Batch, BatchSettlement, KeyReport, MeterApi, Report, ReportingKey, Settlement } from "./protocol.ts";
import { asFlushed, type Totals, withReports } from "./totals.ts";
import { flushStatements } from "./usage-store.ts";

const FLUSH_INTERVAL_MS = 30 * SECOND_MS;
/** A report is sent again within seconds, so only a key's latest few ids need remembering. */
const REMEMBERED_REPORTS = 100;
/** An isolate that has missed more changes than this goes back to KV for each key. */
const REMEMBERED_CHANGES = 100;

interface KeyState {
  bucket: Bucket;
  lastUsedAt: number;
  reports: string[];
}

interface Changes {
  count: number;
  /** The ids of the keys that changed last, newest first. */
  latest: string[];
}

type AnnouncedRecord = KeyRecord & { removed?: boolean };

export class Meter extends DurableObject<Env> implements MeterApi {
  readonly #store = this.ctx.storage.kv;
  #flushedAt = 0;

  settle(batch: Batch): Promise<BatchSettlement>;
  /** As an isolate of version 0.1.0 asks, which goes on running for a while after a deploy. */
  settle(key: ReportingKey, report: Report): Promise<Settlement>;
  async settle(given: Batch | ReportingKey, report?: Report): Promise<BatchSettlement | Settlement | undefined> {
    if ("reports" in given) return this.#settle(given);
    return report && (await this.#settle({ reports: [{ key: given, report }] })).settlements[0];
  }

  async #settle({ reports, knownChanges }: Batch): Promise<BatchSettlement> {
    const now = Date.now();
    const states = new Map<string, KeyState>();
    const stateOf = (id: string): KeyState => {
      const state = states.get(id) ?? this.#store.get(`key:${id}`) ?? unusedKey();
      states.set(id, state);
      return state;
    };
    const news = reports.filter(
      ({ key, report }) =>
        (report.requests > 0 || report.usage.length > 0) && !stateOf(key.id).reports.includes(report.id),
    );
    for (const one of news) countReport(one, stateOf(one.key.id), stateOf(payerOf(one.key)), now);
    for (const id of new Set(news.flatMap(({ key }) => [key.id, payerOf(key)])))
      this.#store.put(`key:${id}`, stateOf(id));
    let totals = this.#totals;
    if (news[0]) {
      totals = withReports(totals, news[0].key.builder_id, news);
      this.#store.put("totals", totals);
    }

    const { count: changeCount, latest } = this.#changes;
    const settlements = reports.map(({ key, report }): Settlement => {
      const announced = this.#recordOf(key.id);
      return {
        tokens: refilled(stateOf(payerOf(key)).bucket, key.rule, now).tokens,
        monthCalls: totals?.callsByMonth[report.month] ?? 0,
        newer: announced && announced.revision > key.revision ? announced : undefined,
      };
    });
    const missed = changeCount - (knownChanges ?? changeCount);
    const changed =
      missed >= 0 && missed <= latest.length
        ? latest.slice(0, missed).flatMap((id) => this.#recordOf(id) ?? [])
        : undefined;
    if (totals?.usedKeyIds.length) await this.#ensureAlarm();
    return { settlements, changeCount, changed };
  }

  async announce(record: KeyRecord, removed = false): Promise<KeyRecord | undefined> {
    const known = this.#recordOf(record.id);
    // An ending stands, whatever comes after it.
    if (known && !known.removed) {
      if (endsSooner(known, record)) return known;
      if (removed && known.status !== "active") return undefined;
    }
    if (known && known.revision >= record.revision) return undefined;
    const { count, latest } = this.#changes;
    this.#store.put(`record:${record.id}`, { ...record, removed });
    this.#store.put("changes", { count: count + 1, latest: [record.id, ...latest].slice(0, REMEMBERED_CHANGES) });
    return undefined;
  }

  async flush(): Promise<void> {
    const totals = this.#totals;
    if (!totals?.usedKeyIds.length) return;
    const { builderId, usedKeyIds, callsByMonth } = totals;
    const usage = totals.usage.filter(({ isFlushed }) => !isFlushed);
    const lastUsed = usedKeyIds.map((id) => ({ id, at: this.#store.get<KeyState>(`key:${id}`)?.lastUsedAt ?? 0 }));
    const month = monthOf();
    await transact(
      binding(this.env, "DB"),
      flushStatements({ builderId, usage, lastUsed, month, monthCalls: callsByMonth[month] ?? 0 }),
    );
    this.#flushedAt = Date.now();
    if (this.#totals?.changes === totals.changes) this.#store.put("totals", asFlushed(totals));
  }

  override async alarm(): Promise<void> {
    // The platform gives up on a failing alarm after a few tries, and D1 may be down for longer than that.
    await this.flush().catch((error: unknown) => logFault("usage_flush_failed", error));
    if (this.#totals?.usedKeyIds.length) await this.ctx.storage.setAlarm(Date.now() + FLUSH_INTERVAL_MS);
  }

  get #totals(): Totals | undefined {
    return this.#store.get("totals");
  }

  get #changes(): Changes {
    return this.#store.get("changes") ?? { count: 0, latest: [] };
  }

  #recordOf(keyId: string): AnnouncedRecord | undefined {
    return this.#store.get(`record:${keyId}`);
  }

  /** Asks the platform each time, since it drops an alarm whose handler keeps dying. */
  async #ensureAlarm(): Promise<void> {
    if ((await this.ctx.storage.getAlarm()) !== null) return;
    await this.ctx.storage.setAlarm(Math.max(Date.now(), this.#flushedAt + FLUSH_INTERVAL_MS));
  }
}

/** Its bucket was empty so long ago that it is full under any rule. */
function unusedKey(): KeyState {
  return { bucket: { tokens: 0, at: 0 }, lastUsedAt: 0, reports: [] };
}

/** The key whose bucket pays for this one's requests. */
function payerOf({ id, lineage }: ReportingKey): string {
  return lineage ?? id;
}

function countReport({ key, report }: KeyReport, state: KeyState, payer: KeyState, now: number): void {
  // Spent as of when it began, or the tokens that came back since then would be lost to the cap.
  const before = refilled(payer.bucket, key.rule, Math.min(report.firstAt, now));
  // A debt is at most one bucket deep, so that an outage's backlog does not lock a key out for long.
  payer.bucket = { ...before, tokens: Math.max(-key.rule.requests, before.tokens - report.requests) };
  state.lastUsedAt = Math.max(state.lastUsedAt, report.lastAt);
  state.reports = [report.id, ...state.reports].slice(0, REMEMBERED_REPORTS);
}
