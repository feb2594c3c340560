import type { Feature } from "../../../platform/feature.ts";
import { countChanged } from "../../../sources/stored/live.ts";
import type { Catalog } from "../../../tools/catalog.ts";
import type { Pack } from "../../../tools/pack.ts";
import type { Section } from "./routes.ts";

function packSection(pack: Pack): Section[] {
  if (!pack.console) return [];
  const { label, routes } = pack.console;
  return [{ label, href: `/admin/packs/${pack.name}`, load: async () => routes, pack }];
}

function sectionsOf(catalog: Catalog): Section[] {
  const { packs, scopes } = catalog;
  return [
    { label: "Overview", href: "/admin", load: async () => (await import("./overview.tsx")).overviewPage },
    {
      label: "Requests",
      href: "/admin/requests",
      load: async () => (await import("./requests.tsx")).requestPages,
      waiting: async (runtime) => (await import("../../../builders/access/requests.ts")).countPendingRequests(runtime),
    },
    {
      label: "Builders",
      href: "/admin/builders",
      load: async () =>
        (await import("./keys.tsx")).keyPages(scopes).route("/", (await import("./builders.tsx")).builderPages),
    },
    {
      label: "Ledger",
      href: "/admin/ledger",
      load: async () => (await import("./ledger.tsx")).ledgerPages,
      waiting: async (runtime) => (await import("../../../builders/billing/ledger.ts")).countInDoubt(runtime),
    },
    { label: "Credit", href: "/admin/credit", load: async () => (await import("./credit.tsx")).creditPages },
    ...packs.flatMap(packSection),
    { label: "Files", href: "/admin/files", load: async () => (await import("./files.tsx")).filePages },
    {
      label: "Sources",
      href: "/admin/sources",
      load: async () => (await import("./sources/routes.ts")).sourcePages(catalog),
      waiting: countChanged,
    },
    {
      label: "Upstreams",
      href: "/admin/upstreams",
      load: async () => (await import("./upstreams.tsx")).upstreamPages(packs),
    },
    {
      label: "Messages",
      href: "/admin/messages",
      load: async () => (await import("./messages.tsx")).messagePages,
      async waiting(runtime) {
        const { pending, failed } = await (await import("../../../messaging/outbox-admin.ts")).countUnsent(runtime);
        return pending + failed;
      },
    },
    { label: "Audit", href: "/admin/audit", load: async () => (await import("./audit.tsx")).auditPages },
  ];
}

export function consoleFeature(catalog: Catalog): Feature {
  const sections = sectionsOf(catalog);
  return {
    routes: sections.map((section) => ({
      paths: [section.href],
      load: async () => (await import("./routes.ts")).sectionRoutes(section, sections),
    })),
  };
}
