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
import type { MeterApi, Report, ReportingKey, Settlement } from "./protocol.ts";
import { asFlushed, type Totals, withReport } from "./totals.ts";
import { flushStatements } from "./usage-store.ts";

const FLUSH_INTERVAL_MS = 30 * SECOND_MS;
/** A report is sent again within seconds, so only a key's latest few ids need remembering. */
const REMEMBERED_REPORTS = 100;

interface KeyState {
  bucket: Bucket;
  lastUsedAt: number;
  reports: string[];
}

type AnnouncedRecord = KeyRecord & { removed?: boolean };

export class Meter extends DurableObject<Env> implements MeterApi {
  readonly #store = this.ctx.storage.kv;
  #flushedAt = 0;

  async settle(key: ReportingKey, report: Report): Promise<Settlement> {
    const now = Date.now();
    const stateOf = (id: string): KeyState =>
      this.#store.get(`key:${id}`) ?? { bucket: { tokens: key.rule.requests, at: 0 }, lastUsedAt: 0, reports: [] };
    const state = stateOf(key.id);
    const payer = key.lineage ? stateOf(key.lineage) : state;
    const hasNews = report.requests > 0 || report.usage.length > 0;
    if (hasNews && !state.reports.includes(report.id)) {
      // Spent as of when it began, or the tokens that came back since then would be lost to the cap.
      const before = refilled(payer.bucket, key.rule, Math.min(report.firstAt, now));
      // A debt is at most one bucket deep, so that an outage's backlog does not lock a key out for long.
      payer.bucket = { ...before, tokens: Math.max(-key.rule.requests, before.tokens - report.requests) };
      state.lastUsedAt = Math.max(state.lastUsedAt, report.lastAt);
      state.reports = [report.id, ...state.reports].slice(0, REMEMBERED_REPORTS);
      this.#store.put(`key:${key.id}`, state);
      if (key.lineage) this.#store.put(`key:${key.lineage}`, payer);
      this.#store.put("totals", withReport(this.#totals, key, report));
    }
    await this.#ensureAlarm();
    const announced = this.#store.get<KeyRecord>(`record:${key.id}`);
    return {
      tokens: refilled(payer.bucket, key.rule, now).tokens,
      monthCalls: this.#totals?.callsByMonth[report.month] ?? 0,
      newer: announced && announced.revision > key.revision ? announced : undefined,
    };
  }

  async announce(record: KeyRecord, removed = false): Promise<KeyRecord | undefined> {
    const known = this.#store.get<AnnouncedRecord>(`record:${record.id}`);
    // An ending stands, whatever comes after it.
    if (known && !known.removed) {
      if (endsSooner(known, record)) return known;
      if (removed && known.status !== "active") return undefined;
    }
    if (!known || known.revision < record.revision) this.#store.put(`record:${record.id}`, { ...record, removed });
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

  /** Asks the platform each time, since it drops an alarm whose handler keeps dying. */
  async #ensureAlarm(): Promise<void> {
    if (!this.#totals?.usedKeyIds.length || (await this.ctx.storage.getAlarm()) !== null) return;
    await this.ctx.storage.setAlarm(Math.max(Date.now(), this.#flushedAt + FLUSH_INTERVAL_MS));
  }
}
