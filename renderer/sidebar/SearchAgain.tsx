import { RefreshCw } from "lucide-react";
import { useState } from "react";
import { api } from "../api/client.ts";
import { noticeFailure } from "../stores/notices.ts";
import { IconButton } from "../ui/Button.tsx";

/** A search has no end to wait for, so the arrows turn once to show that it went out. */
export function SearchAgain() {
  const [searches, setSearches] = useState(0);
  const search = () => {
    setSearches(searches + 1);
    void noticeFailure(api.devices.searchAgain());
  };
  return (
    <IconButton label="Search again" onClick={search}>
      <RefreshCw key={searches} className={searches > 0 ? "turning" : undefined} />
    </IconButton>
  );
}
