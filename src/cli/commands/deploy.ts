import type { Command } from "commander";

export function addDeployCommand(_program: Command): void {}
