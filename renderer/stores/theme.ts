import { create } from "zustand";

export const THEMES = ["system", "light", "dark"] as const;
export type Theme = (typeof THEMES)[number];

const STORAGE_KEY = "theme";
const prefersDark = matchMedia("(prefers-color-scheme: dark)");

export const useTheme = create<{ theme: Theme }>(() => ({
  theme: THEMES.find((theme) => theme === localStorage.getItem(STORAGE_KEY)) ?? "system",
}));

export function applyTheme(): void {
  const { theme } = useTheme.getState();
  const systemTheme = prefersDark.matches ? "dark" : "light";
  const shown = theme === "system" ? systemTheme : theme;
  document.documentElement.dataset.theme = shown;
  // A phone's own bars follow the chosen theme too.
  for (const color of document.querySelectorAll<HTMLMetaElement>("meta[name=theme-color]")) {
    color.media = color.dataset.for === shown ? "all" : "not all";
  }
}

export function chooseTheme(theme: Theme): void {
  localStorage.setItem(STORAGE_KEY, theme);
  useTheme.setState({ theme });
  applyTheme();
}

prefersDark.addEventListener("change", applyTheme);
