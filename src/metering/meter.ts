// One Durable Object for each builder: the true counts, and the latest word on the builder's keys. It holds no timer
// or stream open, so it costs nothing while idle.
import { DurableObject } from "cloudflare:workers";
import type { KeyRecord } from "../keys/key-record.ts";
import { binding, type Env } from "../platform/env.ts";
import { logFault } from "../platform/log.ts";
import { transact } from "../platform/sql.ts";
import { SECOND_MS } from "../platform/time.ts";
import { type Bucket, refilled } from "./bucket.ts";
import type { MeterApi, Report, ReportingKey, Settlement, UsageCount } from "./protocol.ts";
import { flushStatements } from "./usage-store.ts";

const FLUSH_INTERVAL_MS = 30 * SECOND_MS;
/** A report is sent again within seconds, so only a key's latest few ids need remembering. */
const REMEMBERED_REPORTS = 100;

interface KeyState {
  bucket: Bucket;
  lastUsedAt: number;
  reports: string[];
}

/** What D1 has yet to be told. Counts are sent whole, never as increments, so telling it twice is harmless. */
interface Unflushed {
  builderId: string;
  usageIds: string[];
  keyIds: string[];
  month: string;
  /** Tells a flush whether more came in while it waited for D1. */
  changes: number;
}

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
      await this.#count(key, report);
    }
    const announced = this.#store.get<KeyRecord>(`record:${key.id}`);
    return {
      tokens: refilled(payer.bucket, key.rule, now).tokens,
      monthCalls: this.#monthCalls(report.month),
      newer: announced && announced.revision > key.revision ? announced : undefined,
    };
  }

  async announce(record: KeyRecord): Promise<void> {
    const known = this.#store.get<KeyRecord>(`record:${record.id}`);
    if (!known || known.revision < record.revision) this.#store.put(`record:${record.id}`, record);
  }

  async flush(): Promise<void> {
    const unflushed = this.#store.get<Unflushed>("unflushed");
    if (!unflushed) return;
    const { builderId, usageIds, keyIds, month } = unflushed;
    const usage = usageIds.flatMap((id) => this.#store.get<UsageCount>(id) ?? []);
    const lastUsed = keyIds.map((id) => ({ id, at: this.#store.get<KeyState>(`key:${id}`)?.lastUsedAt ?? 0 }));
    await transact(
      binding(this.env, "DB"),
      flushStatements({ builderId, usage, lastUsed, month, monthCalls: this.#monthCalls(month) }),
    );
    this.#flushedAt = Date.now();
    if (this.#store.get<Unflushed>("unflushed")?.changes === unflushed.changes) this.#store.delete("unflushed");
  }

  override async alarm(): Promise<void> {
    // The platform gives up on a failing alarm after a few tries, and D1 may be down for longer than that.
    await this.flush().catch((error: unknown) => logFault("usage_flush_failed", error));
    if (this.#store.get("unflushed")) await this.ctx.storage.setAlarm(Date.now() + FLUSH_INTERVAL_MS);
  }

  #monthCalls(month: string): number {
    return this.#store.get<number>(`calls:${month}`) ?? 0;
  }

  async #count(key: ReportingKey, report: Report): Promise<void> {
    if (report.calls > 0) this.#store.put(`calls:${report.month}`, this.#monthCalls(report.month) + report.calls);
    const usageIds = report.usage.map((count) => {
      const id = `usage:${count.day}:${count.tool}`;
      const { calls = 0, errors = 0, cached = 0 } = this.#store.get<UsageCount>(id) ?? {};
      this.#store.put(id, {
        ...count,
        calls: calls + count.calls,
        errors: errors + count.errors,
        cached: cached + count.cached,
      });
      return id;
    });
    const earlier = this.#store.get<Unflushed>("unflushed");
    this.#store.put<Unflushed>("unflushed", {
      builderId: key.builder_id,
      usageIds: [...new Set([...(earlier?.usageIds ?? []), ...usageIds])],
      keyIds: [...new Set([...(earlier?.keyIds ?? []), key.id])],
      month: report.month,
      changes: (earlier?.changes ?? 0) + 1,
    });
    if (!earlier) await this.ctx.storage.setAlarm(Math.max(Date.now(), this.#flushedAt + FLUSH_INTERVAL_MS));
  }
}
