import { fileURLToPath } from "node:url";

/** A file that the package ships. This module is two folders down both as source and built, in dist/cli. */
export function packageFile(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}
