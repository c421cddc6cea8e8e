import {
  AirVent,
  AlarmSmoke,
  Bot,
  CloudDrizzle,
  CookingPot,
  DoorClosed,
  DoorOpen,
  Droplets,
  Fan,
  Flame,
  Gauge,
  Grid2x2,
  KeyRound,
  Lightbulb,
  Lock,
  LockOpen,
  Microwave,
  Plug,
  Radar,
  Refrigerator,
  Snowflake,
  Speaker,
  Thermometer,
  ToggleRight,
  Tv,
  Utensils,
  WashingMachine,
  Waves,
  Wind,
  type LucideIcon,
} from "lucide-react";
import type { ApplianceKind } from "../../core/api/types.ts";
import type { Glance } from "./glance.ts";

const ICONS: Record<ApplianceKind, LucideIcon> = {
  root: Gauge,
  other: Gauge,
  refrigerator: Refrigerator,
  freezer: Snowflake,
  "ice-maker": Snowflake,
  "air-conditioner": AirVent,
  thermostat: Thermometer,
  humidifier: CloudDrizzle,
  dehumidifier: Droplets,
  "air-purifier": Wind,
  fan: Fan,
  "air-quality-monitor": Wind,
  washer: WashingMachine,
  dryer: WashingMachine,
  "washer-dryer": WashingMachine,
  dishwasher: Utensils,
  "robot-cleaner": Bot,
  oven: Microwave,
  "cooker-hood": Fan,
  hob: Flame,
  "food-probe": CookingPot,
  television: Tv,
  "set-top-box": Tv,
  lamp: Lightbulb,
  // A closed padlock would claim a state.
  lock: KeyRound,
  switch: ToggleRight,
  "door-sensor": DoorClosed,
  "window-sensor": Grid2x2,
  "motion-sensor": Radar,
  plug: Plug,
  "smoke-detector": AlarmSmoke,
  speaker: Speaker,
  "water-sensor": Waves,
};

export function KindIcon({ kind }: { kind: ApplianceKind }) {
  const Icon = ICONS[kind];
  return <Icon />;
}

/** The icon of its kind, unless one shows its state too. */
export function GlanceIcon({ glance }: { glance: Glance }) {
  const [main] = glance.told;
  if (glance.look === "lock" && main?.value !== null) return main?.value ? <Lock /> : <LockOpen />;
  if (main?.appliance === "door-sensor" && main.value === false) return <DoorOpen />;
  return <KindIcon kind={main?.appliance ?? "other"} />;
}
