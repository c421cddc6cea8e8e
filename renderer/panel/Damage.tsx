import { TriangleAlert } from "lucide-react";

/** Says that what is shown is not all that the device meant. */
export function Damage({ text }: { text: string | undefined }) {
  if (!text) return null;
  return (
    <span className="damage" lang="en" dir="ltr">
      <TriangleAlert />
      {text}
    </span>
  );
}
