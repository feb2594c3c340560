// The script of /playground, whose markup is in ../page.tsx.
import { isWellFormedKey, KEY_PREFIX, visiblePrefix } from "../../../../builders/keys/key-format.ts";
import { el, fill, messageOf } from "../../../../ui/browser/dom.ts";
import { McpClient } from "./client.ts";
import { loadEntries } from "./entries.ts";
import { problemNotice } from "./parts.ts";
import { workspace } from "./workspace.ts";

function part<Part extends HTMLElement>(id: string): Part {
  return document.getElementById(id) as Part;
}

const keyInput = part<HTMLInputElement>("key");
const connectButton = part<HTMLButtonElement>("connect");

async function connect(key: string): Promise<void> {
  if (!isWellFormedKey(key)) throw new Error(`That is not a key. A key starts with ${KEY_PREFIX} and has no spaces.`);
  const client = new McpClient(key);
  const { entries, problems } = await loadEntries(client);
  keyInput.value = "";
  const notices = [...new Set(problems.map(messageOf))].map((text) => problemNotice(`A list is missing. ${text}`));
  fill(part("playground"), ...notices, workspace(client, entries));
  fill(
    part("connection"),
    el("span", { className: "muted small" }, "Connected with ", el("code", {}, `${visiblePrefix(key)}…`)),
    el("button", { className: "button small", onclick: () => location.reload() }, "Forget key"),
  );
  document.querySelector<HTMLElement>(".entry-list button")?.focus({ preventScroll: true });
}

async function tryKey(key: string): Promise<void> {
  connectButton.disabled = true;
  await connect(key.trim()).catch((error) => fill(part("key-problem"), problemNotice(messageOf(error))));
  connectButton.disabled = false;
}

keyInput.form?.addEventListener("submit", (event) => {
  event.preventDefault();
  void tryKey(keyInput.value);
});
const localKey = document.querySelector<HTMLButtonElement>("#local-key");
localKey?.addEventListener("click", () => tryKey(localKey.value));
connectButton.disabled = false;
