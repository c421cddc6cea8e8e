import { Star } from "lucide-react";
import { memo } from "react";
import type { DeviceSummary } from "../../core/api/types.ts";
import { DeviceIcon } from "../device/DeviceIcon.tsx";
import { IconButton } from "../ui/Button.tsx";
import { setFavourite, stepDevice, type List } from "./arrange.ts";
import { PlaceMenu } from "./PlaceMenu.tsx";
import { StepButtons } from "./StepButtons.tsx";
import { useHome } from "./store.ts";
import { dragProps } from "./use-drag.ts";

interface ArrangeRowProps {
  device: DeviceSummary;
  list: List;
  isFirst: boolean;
  isLast: boolean;
}

/** Takes a card's place while the home is arranged. It operates nothing. */
export const ArrangeRow = memo(function ArrangeRow({ device, list, ...ends }: ArrangeRowProps) {
  const { id, name } = device;
  const isFavourite = useHome(({ layout }) => layout?.favourites.includes(id) ?? false);
  return (
    <li className="row arrange-row" aria-label={name} {...dragProps(device)}>
      <DeviceIcon device={device} />
      <span className="grow strong clamped arrange-name">{name}</span>
      <IconButton
        className="home-star"
        label={`Favourite: ${name}`}
        aria-pressed={isFavourite}
        onClick={() => setFavourite(id, !isFavourite)}
      >
        <Star />
      </IconButton>
      {list !== "favourites" && <PlaceMenu device={device} />}
      {list !== "unplaced" && (
        <StepButtons name={name} {...ends} onStep={(step) => stepDevice(device, list, step)} />
      )}
    </li>
  );
});
