import { Pause, Play, SkipBack, SkipForward, Square } from "lucide-react";
import type { ReactNode } from "react";
import { IconButton, Spinner } from "../ui/Button.tsx";

type Side = "previous" | "next" | "stop";
export type TransportButton = Side | "play" | "pause";

interface TransportButtonsProps {
  isSounding: boolean;
  isStarting: boolean;
  can: Record<Side | "play", boolean>;
  /** Leaves out the other buttons beside Play. */
  only?: Side;
  onPress(button: TransportButton): void;
}

export function TransportButtons({ isSounding, isStarting, can, only, onPress }: TransportButtonsProps) {
  const pauses = isSounding || isStarting;
  const MainIcon = isSounding ? Pause : Play;
  const side = (button: Side, label: string, icon: ReactNode) =>
    (only ?? button) === button && (
      <IconButton
        className="filled"
        label={label}
        aria-disabled={!can[button]}
        onClick={() => can[button] && onPress(button)}
      >
        {icon}
      </IconButton>
    );
  return (
    <>
      {side("previous", "Previous", <SkipBack />)}
      <IconButton
        className="main-control"
        label={pauses ? "Pause" : "Play"}
        disabled={!can.play}
        onClick={() => onPress(pauses ? "pause" : "play")}
      >
        {isStarting ? <Spinner /> : <MainIcon />}
      </IconButton>
      {side("next", "Next", <SkipForward />)}
      {side("stop", "Stop", <Square />)}
    </>
  );
}
