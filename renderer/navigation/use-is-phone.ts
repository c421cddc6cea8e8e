import { create } from "zustand";

/** A narrow window, or a phone on its side. */
const query = matchMedia("(max-width: 640px), (max-height: 480px) and (pointer: coarse)");
const useLayout = create(() => ({ isPhone: query.matches }));
query.addEventListener("change", ({ matches }) => useLayout.setState({ isPhone: matches }));

/** Whether the tab bar takes the place of the sidebar. */
export const useIsPhone = (): boolean => useLayout(({ isPhone }) => isPhone);
