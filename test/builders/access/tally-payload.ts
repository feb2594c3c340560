export const field = (type, label, value, more = {}) => ({ key: "question_w4Kx9b", label, type, value, ...more });

/** A webhook as Tally documents it. */
export function tallyPayload(fields, submissionId = crypto.randomUUID()) {
  const createdAt = "2027-01-05T10:00:00.000Z";
  const form = { formId: "wAbC12", formName: "API access" };
  const data = { responseId: submissionId, submissionId, respondentId: "r1", ...form, createdAt, fields };
  return { eventId: crypto.randomUUID(), eventType: "FORM_RESPONSE", createdAt, data };
}

export function usualFields({ email, name = "Ada Example", building = "A trip planner" }) {
  return [
    field("INPUT_TEXT", "Your name", name),
    field("INPUT_EMAIL", "Where should we send the key?", email),
    field("TEXTAREA", "What are you building?", building),
  ];
}

export async function tallySignature(secret, text) {
  const bytes = (value) => new TextEncoder().encode(value);
  const key = await crypto.subtle.importKey("raw", bytes(secret), { name: "HMAC", hash: "SHA-256" }, false, ["sign"]);
  return btoa(String.fromCharCode(...new Uint8Array(await crypto.subtle.sign("HMAC", key, bytes(text)))));
}
