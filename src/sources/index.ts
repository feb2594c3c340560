export { type SqlToolDefinition, sqlTool } from "./sql/sql-tool.ts";
