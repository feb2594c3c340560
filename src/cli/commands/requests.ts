import type { Command } from "commander";

export function addRequestCommands(_program: Command): void {}
