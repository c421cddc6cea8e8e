import "./styles/index.css";
import { createRoot } from "react-dom/client";
import { App } from "./App.tsx";
import { followMenu } from "./menu-commands.ts";
import { guardDrafts } from "./stores/drafts.ts";
import { followController } from "./stores/events.ts";
import { applyTheme } from "./stores/theme.ts";
import { keepFocus } from "./ui/keep-focus.ts";

applyTheme();
keepFocus();
guardDrafts();
followMenu();
void followController();
// A file dropped outside a drop zone would otherwise replace the page.
for (const type of ["dragover", "drop"]) window.addEventListener(type, (event) => event.preventDefault());

const root = document.getElementById("root");
if (root) createRoot(root).render(<App />);
