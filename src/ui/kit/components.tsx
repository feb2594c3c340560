/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { Child, PropsWithChildren } from "hono/jsx";
import type { Html, Link, Tone } from "./html.ts";

interface Heading {
  title: string;
  description?: Child;
  actions?: Child;
}

export function PageHeading({ title, description, actions }: Heading): Html {
  return (
    <div class="page-heading">
      <div class="stack tight">
        <h1>{title}</h1>
        {description && <p class="muted">{description}</p>}
      </div>
      {actions && <div class="row">{actions}</div>}
    </div>
  );
}

export function Card({ title, description, actions, children }: PropsWithChildren<Partial<Heading>>): Html {
  return (
    <section class="card">
      {title && (
        <div class="row between">
          <div class="stack tight">
            <h2>{title}</h2>
            {description && <p class="muted small">{description}</p>}
          </div>
          {actions && <div class="row">{actions}</div>}
        </div>
      )}
      {children}
    </section>
  );
}

export function Notice({ tone = "info", title, children }: PropsWithChildren<{ tone?: Tone; title?: string }>): Html {
  return (
    <div class={`notice ${tone}`} role={tone === "danger" ? "alert" : "status"}>
      {title && <strong>{title}</strong>}
      {children && <div>{children}</div>}
    </div>
  );
}

export function Badge({ tone = "neutral", children }: PropsWithChildren<{ tone?: Tone }>): Html {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function Empty({ title, children }: PropsWithChildren<{ title: string }>): Html {
  return (
    <div class="empty">
      <strong>{title}</strong>
      {children && <div>{children}</div>}
    </div>
  );
}

/** Labelled values. One that is missing is left out. */
export function Facts({ facts }: { facts: Record<string, Child> }): Html {
  const given = Object.entries(facts).filter(([, value]) => value || value === 0);
  return (
    <dl class="facts">
      {given.map(([label, value]) => (
        <>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </>
      ))}
    </dl>
  );
}

interface StatProps {
  label: string;
  value: string;
  note?: Child;
  /** Draws a bar of how much of an allowance is gone. */
  share?: { used: number; of: number };
}

/** A tile. Put several in a `div` of class `stats`. */
export function Stat({ label, value, note, share }: StatProps): Html {
  return (
    <div class="stat">
      <span>{label}</span>
      <strong>{value}</strong>
      {share && (
        <progress
          class={share.used >= share.of ? "danger" : "success"}
          value={share.used}
          max={share.of}
          aria-label={label}
        />
      )}
      {note && <span>{note}</span>}
    </div>
  );
}

interface TabsProps {
  label: string;
  links: readonly (Link & { count?: number })[];
  /** The `href` of the page being shown. */
  current?: string;
}

export function Tabs({ label, links, current }: TabsProps): Html {
  return (
    <nav class="tabs" aria-label={label}>
      {links.map(({ label, href, count }) => (
        <a href={href} aria-current={href === current ? "page" : undefined}>
          {label}
          {count ? <Badge tone="warning">{count}</Badge> : null}
        </a>
      ))}
    </nav>
  );
}

/** A stored time, to the minute, in UTC. */
export function Time({ at, otherwise = "Never" }: { at: string | null | undefined; otherwise?: string }): Html {
  if (!at) return <span class="muted">{otherwise}</span>;
  return (
    <time class="nowrap" datetime={at} title={at}>
      {`${at.slice(0, 10)} ${at.slice(11, 16)}`}
    </time>
  );
}
