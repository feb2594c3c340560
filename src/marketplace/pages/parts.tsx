/** @jsxRuntime automatic @jsxImportSource hono/jsx */
// What the pages of businesses and of deals share.
import type { PropsWithChildren } from "hono/jsx";
import type { Html } from "../../library.ts";
import { Card, Facts, PageHeading, PostButton, Tabs } from "../../library-lazy.ts";
import type { BusinessRow } from "../import-rows.ts";
import type { DealCard, ProfileCard } from "../listings/cards.ts";

export const BUSINESSES = "/admin/packs/marketplace";
export const DEALS = `${BUSINESSES}/deals`;

export const businessPath = (id: string): string => `${BUSINESSES}/businesses/${id}`;
export const dealPath = (id: string): string => `${DEALS}/${id}`;

export function ListingsHeading({ current }: { current: string }): Html {
  const links = [
    { label: "Businesses", href: BUSINESSES },
    { label: "Deals", href: DEALS },
  ];
  return (
    <>
      <PageHeading
        title="Listings"
        description="As imported, with nothing hidden. Builders see a name only after a match."
      />
      <Tabs label="Listings" links={links} current={current} />
    </>
  );
}

export function RetireButton({ path, retired, name }: { path: string; retired: boolean; name: string }): Html {
  return retired ? (
    <PostButton action={`${path}/restore`} class="primary">
      Restore
    </PostButton>
  ) : (
    <PostButton action={`${path}/retire`} class="danger" confirm={`Retire ${name}? Builders will no longer find it.`}>
      Retire
    </PostButton>
  );
}

interface EditorProps {
  /** Where the form is posted. */
  path: string;
  record: Pick<BusinessRow, "attributes" | "private">;
  card: DealCard | ProfileCard | undefined;
}

function PublicView({ card }: Pick<EditorProps, "card">): Html {
  return (
    <Card title="What builders see" description="The card that the free tools return.">
      {card ? (
        <div class="stack tight">
          <strong>{"title" in card ? card.title : card.category}</strong>
          {card.description && <p class="user-text">{card.description}</p>}
          <Facts
            facts={{
              Tags: card.tags?.join(", "),
              Area: card.area,
              "A match gives": card.contact && (card.contact.join(", ") || "No phone, email or website"),
            }}
          />
        </div>
      ) : (
        <p class="muted">Nothing: it is not listed.</p>
      )}
    </Card>
  );
}

/** The columns of the imported file that have no field of their own. */
function OtherColumns({ record }: Pick<EditorProps, "record">): Html {
  const groups = Object.entries({ "Public attributes": record.attributes, "Private columns": record.private });
  return (
    <>
      {groups
        .filter(([, values]) => Object.keys(values).length > 0)
        .map(([title, values]) => (
          <Card title={title}>
            <Facts facts={Object.fromEntries(Object.entries(values).map(([name, value]) => [name, String(value)]))} />
          </Card>
        ))}
    </>
  );
}

/** A form of the given fields, beside what builders see and what the form cannot change. */
export function Editor({ path, record, card, children }: PropsWithChildren<EditorProps>): Html {
  return (
    <div class="split">
      <Card title="Details" description="Importing the file again overwrites what is changed here.">
        <form class="stack" method="post" action={path}>
          {children}
          <button type="submit" class="button primary">
            Save
          </button>
        </form>
      </Card>
      <div class="stack loose">
        <PublicView card={card} />
        <OtherColumns record={record} />
      </div>
    </div>
  );
}

/** A field left blank is removed from the record, which takes a null. */
export function withBlanks(fields: readonly string[], given: object): Record<string, unknown> {
  return { ...Object.fromEntries(fields.map((field) => [field, null])), ...given };
}
