// What a match costs, and which earlier matches already cover it.
import { type ChargeRequest, type Context, sql } from "../../library.ts";
import { type Business, contactKinds, selectBusinesses } from "../records/records.ts";
import { sameBusiness, twinNameKeys } from "../twins.ts";

const PAID_FOR_SECONDS = 30 * 24 * 60 * 60;

export async function matchFee(
  { db, settings }: Context,
  business: Business,
  buyerRef = "",
): Promise<Pick<ChargeRequest, "amountCents" | "once">> {
  const feeOf = ({ record }: Business): number =>
    contactKinds(record).length > 0 ? settings.LEAD_FEE_CENTS : settings.NO_CONTACT_FEE_CENTS;
  const amountCents = feeOf(business);
  // Bound one by one, as D1 counts each item of a JSON list as a row read.
  const keys = twinNameKeys(business.record.name).reduce((list, key) => sql`${list}, ${key}`, sql`NULL`);
  const namesakes = await selectBusinesses(db, sql`name_key IN (${keys}) AND id != ${business.id}`);
  // A free match of a twin with no contact must not buy the phone number of the twin that has one.
  const twins = namesakes.filter(
    (other) => sameBusiness(business.record, other.record) && (feeOf(other) > 0 || amountCents === 0),
  );
  const keyOf = ({ id }: Business): string => `${id}:${buyerRef}`;
  return { amountCents, once: { key: keyOf(business), aliases: twins.map(keyOf), seconds: PAID_FOR_SECONDS } };
}
