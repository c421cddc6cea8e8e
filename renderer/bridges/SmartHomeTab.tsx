import { Info } from "lucide-react";
import { api } from "../api/client.ts";
import { useSubscription } from "../api/use-subscription.ts";
import { useIsDemo } from "../stores/launch.ts";
import { Problem } from "../ui/Problem.tsx";
import { DlnaCard } from "./DlnaCard.tsx";
import { MqttCard } from "./MqttCard.tsx";
import { useBridges } from "./store.ts";

export function SmartHomeTab() {
  const { mqtt, dlna } = useBridges();
  const { value: offers, error } = useSubscription(api.bridges.watchOffers, {});
  const isDemo = useIsDemo();
  if (!mqtt || !dlna || !offers) return <Problem error={error} />;
  return (
    <div className="column stack wide">
      {isDemo && (
        <div className="callout">
          <Info />
          <p>In the demo house, what you set here lasts until you leave, and DLNA stays on this computer.</p>
        </div>
      )}
      <MqttCard state={mqtt} devices={offers.devices} />
      <DlnaCard state={dlna} offers={offers} />
    </div>
  );
}
