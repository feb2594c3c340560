/** The colours of every page. The email, which cannot load the stylesheet, reads them from here. */
export const LIGHT = {
  page: "#f8f9f8",
  surface: "#ffffff",
  sunken: "#f1f4f2",
  border: "#e0e5e2",
  control: "#848f89",
  text: "#15201b",
  muted: "#56635c",
  accent: "#0b6b50",
  accentHover: "#08563f",
  accentSoft: "#e4f4ed",
  onAccent: "#ffffff",
  info: "#1d559c",
  infoSoft: "#e9f1fc",
  warning: "#845200",
  warningSoft: "#fdf3dc",
  danger: "#b3261e",
  dangerSoft: "#fdedeb",
};

export const DARK: typeof LIGHT = {
  page: "#0d1210",
  surface: "#141b18",
  sunken: "#1b2420",
  border: "#28332e",
  control: "#66756d",
  text: "#e8eeea",
  muted: "#9daca4",
  accent: "#5ad1a5",
  accentHover: "#82e0bd",
  accentSoft: "#133026",
  onAccent: "#06231a",
  info: "#8fbcf7",
  infoSoft: "#15263b",
  warning: "#eec069",
  warningSoft: "#332710",
  danger: "#ff9d94",
  dangerSoft: "#3a1b19",
};

export const FONTS = {
  text: "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif",
  code: "ui-monospace, 'SF Mono', 'Cascadia Mono', Menlo, Consolas, 'Liberation Mono', monospace",
};
