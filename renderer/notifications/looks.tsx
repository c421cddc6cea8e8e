import { Info, OctagonAlert, TriangleAlert, Wrench } from "lucide-react";
import type { DeviceAlert, NotificationType } from "../../core/api/types.ts";

const LOOKS = {
  emergency: { name: "Emergency", icon: <OctagonAlert />, tone: "emergency" },
  alarm: { name: "Alarm", icon: <OctagonAlert />, tone: "emergency" },
  fault: { name: "Fault", icon: <Wrench />, tone: "warning" },
  warning: { name: "Warning", icon: <TriangleAlert />, tone: "warning" },
  info: { name: "Information", icon: <Info />, tone: "info" },
};

export const lookOf = (level: NotificationType | DeviceAlert["severity"]) => LOOKS[level];
