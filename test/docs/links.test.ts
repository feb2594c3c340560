import { existsSync, globSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import Slugger from "github-slugger";
import { marked } from "marked";
import { expect, test } from "vitest";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const files = (...patterns) => globSync(patterns, { cwd: ROOT, exclude: ["**/node_modules", "**/.wrangler"] });
const read = (file) => readFileSync(join(ROOT, file), "utf8");

const PAGES = files("*.md", "{docs,examples,templates}/**/*.md");
// Migrations are left out, because a released one cannot be edited when a page moves.
const CODE = files(
  "{src,scripts,test,bench,examples,templates}/**/*.{ts,tsx,mjs,toml}",
  "*.{ts,toml}",
  ".dev.vars.example",
);

function tokens(page, ...types) {
  const found = [];
  marked.walkTokens(marked.lexer(read(page)), (token) => void (types.includes(token.type) && found.push(token)));
  return found;
}

const relativeLinks = (page) =>
  tokens(page, "link", "image")
    .map(({ href }) => href)
    .filter((href) => !URL.canParse(href));

function anchors(page) {
  const slugger = new Slugger();
  return tokens(page, "heading").map(({ text }) => slugger.slug(text));
}

function resolves(from, href) {
  const [path, anchor] = decodeURI(href).split("#");
  const target = path ? join(dirname(from), path) : from;
  return existsSync(join(ROOT, target)) && (anchor === undefined || anchors(target).includes(anchor));
}

test("every relative link and anchor in a page resolves", () => {
  const links = PAGES.flatMap((page) => relativeLinks(page).map((href) => ({ page, href })));
  expect(links).toContainEqual({ page: "README.md", href: "CONTRIBUTING.md" });
  expect(links.filter(({ page, href }) => !resolves(page, href))).toEqual([]);
});

test("every path into the repository that a page quotes exists", () => {
  const quoted = PAGES.flatMap((page) => tokens(page, "codespan").map(({ text }) => ({ page, path: text })));
  const paths = quoted.filter(({ path }) => /^(src|test|scripts|docs)\/[\w./-]+$/.test(path));
  expect(paths).not.toEqual([]);
  expect(paths.filter(({ path }) => !existsSync(join(ROOT, path)))).toEqual([]);
});

test("every page that a message or comment names exists", () => {
  const named = CODE.flatMap((file) =>
    (read(file).match(/(?<![\w/])docs\/[\w/-]+\.md(#[\w-]+)?/g) ?? []).map((path) => ({ file, path })),
  );
  expect(named).not.toEqual([]);
  expect(named.filter(({ path }) => !resolves("README.md", path))).toEqual([]);
});

test("the index lists every page of the manual", () => {
  const listed = ["README.md", ...relativeLinks("docs/README.md")];
  const pages = files("docs/**/*.md").map((page) => relative("docs", page).replaceAll("\\", "/"));
  expect(listed).toEqual(expect.arrayContaining(pages));
});
