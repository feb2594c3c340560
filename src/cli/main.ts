import { CommanderError } from "commander";
import { CommandError, UsageError } from "./errors.ts";
import { printable } from "./output.ts";
import { createProgram } from "./program.ts";

const program = createProgram();

// A reader such as `head` may close the pipe once it has enough.
process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? 0 : 1));

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
    if (error.exitCode !== 0 && program.opts().json)
      console.log(JSON.stringify({ error: error.message.replace(/^error: /, "") }));
  } else if (error instanceof CommandError) {
    console.error(`error: ${printable(error.message)}`);
    if (program.opts().json) console.log(JSON.stringify({ error: error.message }));
    process.exitCode = error instanceof UsageError ? 2 : 1;
  } else {
    throw error;
  }
}
