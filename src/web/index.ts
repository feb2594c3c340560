// What a pack needs to add pages to the console.
export type { Showcase, ShowcaseItem } from "../tools/pack.ts";
export { Status, TwoLines } from "./console/cells.tsx";
export { SearchableList } from "./console/list.tsx";
export { CONSOLE_ACTOR, consolePage, finishAction, listQuery } from "./console/shell.tsx";
export { Card, Facts, Notice, PageHeading, Tabs, Time } from "./kit/components.tsx";
export { dollarsField, FormState, parseForm } from "./kit/form-state.ts";
export { countOf } from "./kit/format.ts";
export { Field, PostButton } from "./kit/forms.tsx";
export type { Html, PageContext } from "./kit/html.ts";
export { type Column, Table } from "./kit/table.tsx";
