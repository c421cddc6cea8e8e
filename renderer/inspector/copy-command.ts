import type { MemberAddress } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { showNotice } from "../stores/notices.ts";

export async function copyCommand(id: string, address: MemberAddress, args: string[] = []): Promise<void> {
  const command = await api.inspector.command({ id, address, args });
  if (await copy(command)) showNotice("success", `Copied: ${command}`);
  else showNotice("warning", `The clipboard is closed to this page. The command is: ${command}`);
}

async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // The desktop window is granted no permissions, and this older way needs none.
    const fill = (event: ClipboardEvent): void => {
      event.clipboardData?.setData("text/plain", text);
      event.preventDefault();
    };
    document.addEventListener("copy", fill);
    const isCopied = document.execCommand("copy");
    document.removeEventListener("copy", fill);
    return isCopied;
  }
}
