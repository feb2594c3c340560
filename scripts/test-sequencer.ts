// With no earlier run to go by, vitest starts the largest files first. These are small and slow, and one of them
// started last would leave the other cores idle.
import { BaseSequencer, type TestSpecification } from "vitest/node";

const SLOW = /\/test\/(e2e\/(deploy|start|examples)|simulation\/|.*\/scale\.)/;

export class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const sorted = await super.sort(files);
    const isSlow = ({ moduleId }: TestSpecification): number => Number(SLOW.test(moduleId));
    // Each project's files stay together, since a workerd is kept only from one of its files to the next.
    return [...new Set(sorted.map(({ project }) => project))].flatMap((project) =>
      sorted.filter((file) => file.project === project).sort((a, b) => isSlow(b) - isSlow(a)),
    );
  }
}
