import { getMimeType, mimes } from "hono/utils/mime";

const OFFICE = "application/vnd.openxmlformats-officedocument";
const TYPES_BY_EXTENSION = {
  ...mimes,
  docx: `${OFFICE}.wordprocessingml.document`,
  pptx: `${OFFICE}.presentationml.presentation`,
  xlsx: `${OFFICE}.spreadsheetml.sheet`,
  heic: "image/heic",
  jsonl: "application/x-ndjson",
  log: "text/plain; charset=utf-8",
  m4a: "audio/mp4",
  md: "text/markdown; charset=utf-8",
  mov: "video/quicktime",
  tsv: "text/tab-separated-values; charset=utf-8",
  wav: "audio/wav",
  yaml: "application/yaml",
  yml: "application/yaml",
};

export function guessContentType(path: string): string {
  return getMimeType(path, TYPES_BY_EXTENSION) ?? "application/octet-stream";
}

export function isTextual(contentType: string): boolean {
  return /^(text\/|application\/(json|x-ndjson|xml|yaml|javascript)\s*(;|$)|[^;]+\+(json|xml)\s*(;|$))/i.test(
    contentType,
  );
}
