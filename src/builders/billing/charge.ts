// A charge as a tool asks for it, and the SQL that both ways of making one share: holds.ts and final-charge.ts.
import { randomId } from "../../platform/digest.ts";
import type { HttpError } from "../../platform/errors.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { anyOf, type Sql, sql } from "../../platform/sql.ts";
import { isoTime, monthOf, SECOND_MS } from "../../platform/time.ts";
import { unauthorized } from "../keys/authenticate.ts";
import type { KeyRecord } from "../keys/key-record.ts";
import { affordable, isPrepaid, type SpendingSql, spendingOf } from "./budget.ts";

export interface ChargeRequest {
  amountCents: number;
  /** A builder's calls with the same key share one charge for this long. So does a charge under one of `aliases`. */
  once?: { key: string; seconds: number; aliases?: readonly string[] };
  /** What is being paid for. The ledger can be filtered and totalled by it. */
  subject?: { id: string; name: string };
  /** Kept with the charge, for the operator. */
  details?: Record<string, unknown>;
  /**
   * For a call whose only effect is its charge. That is then made in one transaction with no hold, and has its own
   * note to the operator. A repeat runs the handler again, so give `once` too.
   */
  final?: boolean;
  /** With `final`: run in the charge's transaction. `charged` is true in SQL only if this call made a new charge. */
  statements?(charged: Sql, chargeId: string): Sql[] | Promise<Sql[]>;
}

export interface Receipt {
  id: string;
  /** 0 for a repeat. */
  amountCents: number;
  /** Whether an earlier charge covers this call. */
  repeat: boolean;
}

/** Who is charged, and for which tool. */
export interface Payer {
  runtime: Runtime;
  request: Request;
  caller: KeyRecord;
  tool: string;
}

export interface ChargeDraft {
  id: string;
  now: number;
  spending: SpendingSql;
  /** The id of the charge that covers this call: its own once that is inserted, else an earlier one, else NULL. */
  covering: Sql;
  /** Writes the charge, unless an earlier one covers it or the budget does not. */
  insert(onlyIf: Sql): Sql;
  receipt(paidBy: string): Receipt;
}

export function draftCharge({ runtime, caller, tool }: Payer, request: ChargeRequest): ChargeDraft {
  const { amountCents, once, subject, details = {}, final } = request;
  if (!Number.isSafeInteger(amountCents) || amountCents < 0) {
    throw new RangeError(`${tool} tried to charge ${amountCents}, which is not a whole number of cents.`);
  }
  if (request.statements && !final) throw new TypeError(`${tool} gave a charge statements, which needs final: true.`);
  const id = randomId("chg");
  const now = Date.now();
  const spending = spendingOf(runtime.settings, caller.builder_id, now);
  // A final charge cannot lean on a hold, which may yet be released.
  const earlier = once
    ? sql`(SELECT id FROM charges INDEXED BY charges_by_once_key WHERE builder_id = ${caller.builder_id} AND tool = ${tool}
        AND once_key IN ${anyOf([once.key, ...(once.aliases ?? [])])}
        AND created_at > ${isoTime(now - once.seconds * SECOND_MS)} AND voided_at IS NULL
        AND (hold IS NULL OR ${!final}) LIMIT 1)`
    : sql`NULL`;
  return {
    id,
    now,
    spending,
    covering: sql`coalesce((SELECT id FROM charges WHERE id = ${id}), ${earlier})`,
    insert: (onlyIf) => sql`INSERT INTO charges
        (id, builder_id, key_id, tool, amount_cents, subject_id, subject_name, details, once_key, month, created_at, hold, prepaid)
      SELECT ${id}, ${caller.builder_id}, ${caller.id}, ${tool}, ${amountCents}, ${subject?.id}, ${subject?.name},
        ${JSON.stringify(details)}, ${once?.key}, ${monthOf(now)}, ${isoTime(now)}, ${final ? null : "held"},
        ${isPrepaid(runtime.settings, caller.builder_id)}
      WHERE ${onlyIf} AND ${earlier} IS NULL AND ${affordable(spending, amountCents)}`,
    receipt: (paidBy) => ({ id: paidBy, amountCents: paidBy === id ? amountCents : 0, repeat: paidBy !== id }),
  };
}

export function keyRefused(): HttpError {
  return unauthorized(
    "This key was revoked, has expired or is suspended, so nothing was charged. Ask the operator for a new one.",
  );
}
