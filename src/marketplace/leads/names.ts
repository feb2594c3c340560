export const LEAD_KIND = "lead";
export const STOP_PATH = "/leads/stop";

export const leadMessageId = (chargeId: string): string => `msg_lead_${chargeId}`;
