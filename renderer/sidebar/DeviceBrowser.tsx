import { ListFilter, Plus, Search } from "lucide-react";
import { useMemo, useRef } from "react";
import { IS_OWNER } from "../api/admission.ts";
import { api } from "../api/client.ts";
import { useQuery } from "../api/use-query.ts";
import { DoctorButton } from "../doctor/DoctorButton.tsx";
import { useDevices } from "../stores/devices.ts";
import { createSessionStore } from "../stores/session-store.ts";
import { openWizard } from "../stores/wizard.ts";
import { Button, IconButton } from "../ui/Button.tsx";
import { useFindShortcut } from "../ui/use-find-shortcut.ts";
import { DeviceList } from "./DeviceList.tsx";
import { matching, useMatches } from "./search.ts";

const MAX_SUGGESTIONS = 200;

/** It outlasts a phone's visit to one of the devices found. `filter` is undefined while that is put away. */
const useDeviceSearch = createSessionStore<{ search: string; filter?: string }>(() => ({ search: "" }));
const setSearch = (search: string): void => useDeviceSearch.setState({ search });
const setFilter = (filter: string | undefined): void => useDeviceSearch.setState({ filter });

/** The list of devices, with its search. */
export function DeviceBrowser() {
  const devices = useDevices((state) => state.devices);
  const bareNames = useDevices((state) => state.bareNames);
  const { search, filter } = useDeviceSearch();
  const searchBox = useRef<HTMLInputElement>(null);

  const patterns = filter?.split(/[\s,]+/).filter(Boolean) ?? [];
  const isFiltered = patterns.length > 0;
  const revision = useDevices((state) => isFiltered && state.interfacesRevision);
  const implementing = useQuery(api.devices.implementing, { patterns }, { revision }).value;
  const { matches, isReading } = useMatches(search);
  const shown = useMemo(() => {
    const found = matching(devices, matches);
    if (!isFiltered) return found;
    const ids = new Set(implementing);
    return found.filter(({ id }) => ids.has(id));
  }, [devices, matches, isFiltered, implementing]);
  const shownNames = isFiltered ? [] : matching(bareNames, matches);

  const noMatch = isReading ? "Asking devices for their other names…" : "No device matches.";

  const hasPageSearch = useDevices(({ page }) => page === "music");
  useFindShortcut(searchBox, !hasPageSearch);

  const showAll = () => {
    setSearch("");
    setFilter(undefined);
    searchBox.current?.focus();
  };

  return (
    <>
      <div className="sidebar-search">
        <div className="with-icon grow">
          <Search />
          <input
            ref={searchBox}
            type="search"
            aria-label="Search devices"
            placeholder="Search devices"
            value={search}
            onChange={(event) => setSearch(event.target.value)}
          />
        </div>
        <IconButton
          label="Filter by interface"
          aria-expanded={filter !== undefined}
          onClick={() => setFilter(filter === undefined ? "" : undefined)}
        >
          <ListFilter />
        </IconButton>
      </div>
      {filter !== undefined && (
        <div className="sidebar-filter">
          <input
            aria-label="Interface"
            placeholder="Interface, e.g. *.Config"
            list="known-interfaces"
            spellCheck={false}
            value={filter}
            onChange={(event) => setFilter(event.target.value)}
          />
          <KnownInterfaces />
        </div>
      )}
      {shown.length > 0 ? (
        <DeviceList label="Devices" devices={shown} matches={matches} />
      ) : (
        <div className="sidebar-empty muted">
          <p>{devices.length > 0 ? noMatch : "Devices will appear here."}</p>
          {devices.length > 0 && <Button onClick={showAll}>Show all</Button>}
        </div>
      )}
      {shown.length > 0 && !devices.some(({ online }) => online) && (
        <div className="all-offline">
          <p className="muted small">No device is answering.</p>
          <DoctorButton />
        </div>
      )}
      {shownNames.length > 0 && (
        <details className="bare-names" open>
          <summary className="muted small">Advertised names ({shownNames.length})</summary>
          <DeviceList label="Advertised names" devices={shownNames} />
        </details>
      )}
      {IS_OWNER && (
        <div className="sidebar-add">
          <Button icon={<Plus />} onClick={openWizard}>
            Set up a new device
          </Button>
        </div>
      )}
    </>
  );
}

function KnownInterfaces() {
  const devices = useDevices((state) => state.devices);
  const names = useMemo(
    () => [...new Set(devices.flatMap(({ interfaces }) => interfaces))].sort(),
    [devices],
  );
  return (
    <datalist id="known-interfaces">
      {names.slice(0, MAX_SUGGESTIONS).map((name) => (
        <option key={name} value={name} />
      ))}
    </datalist>
  );
}
