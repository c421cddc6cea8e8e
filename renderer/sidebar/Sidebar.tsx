import logo from "../../assets/icon.svg";
import { Bell } from "../notifications/Bell.tsx";
import { DeviceBrowser } from "./DeviceBrowser.tsx";
import { PageLinks } from "./PageLinks.tsx";
import { SearchAgain } from "./SearchAgain.tsx";
import { SidebarFooter } from "./SidebarFooter.tsx";

export function Sidebar() {
  return (
    <nav className="sidebar" aria-label="Devices">
      <div className="brand">
        <img src={logo} alt="" />
        <span className="grow">Joynery</span>
        <SearchAgain />
        <Bell />
      </div>
      <PageLinks />
      <DeviceBrowser />
      <SidebarFooter />
    </nav>
  );
}
