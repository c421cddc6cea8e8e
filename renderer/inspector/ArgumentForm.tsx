import { Terminal } from "lucide-react";
import { useRef, useState } from "react";
import type { Argument, DeviceSummary, FormValue, MemberAddress } from "../../core/api/types.ts";
import { useAction } from "../api/use-action.ts";
import { needsPasscode } from "../device/needs-passcode.ts";
import { UnlockDialog } from "../device/UnlockForm.tsx";
import { Button } from "../ui/Button.tsx";
import { Problem } from "../ui/Problem.tsx";
import { copyCommand } from "./copy-command.ts";
import { startingValue, toJson } from "./form-values.ts";
import { noteUnlocked } from "./store.ts";
import { ValueEditor } from "./ValueEditor.tsx";

interface ArgumentFormProps {
  device: DeviceSummary;
  address: MemberAddress;
  args: readonly Argument[];
  initial?: FormValue;
  verb: string;
  /** Each argument is the text of a JSON value. */
  send(args: string[]): Promise<unknown>;
}

/** The arguments of a call, or a property's new value. If the device is locked, it asks and sends them again. */
export function ArgumentForm({ device, address, args, initial, verb, send }: ArgumentFormProps) {
  const [edits, setEdits] = useState<Record<number, FormValue | undefined>>({ 0: initial });
  const action = useAction();
  /** What unlocking repeats. Copying a call must never turn into making it. */
  const lastRequest = useRef(send);
  const fields = args.flatMap(({ type, ...arg }, index) =>
    type ? [{ ...arg, type, value: edits[index] ?? startingValue(type, arg) }] : [],
  );
  if (fields.length < args.length) {
    return <Problem error={{ message: "The device declares this with an invalid signature." }} />;
  }

  const run = (request: ArgumentFormProps["send"]): void =>
    action.run(async () => {
      lastRequest.current = request;
      await request(fields.map(({ type, value }) => JSON.stringify(toJson(type, value))));
    });
  const isLocked = needsPasscode(action.error);
  return (
    <>
      <form
        className="argument-form"
        aria-label={`${verb} ${address.name}`}
        onSubmit={(event) => {
          event.preventDefault();
          run(send);
        }}
      >
        {fields.map(({ name, description, legend, enum: names, type, value }, index) => (
          <ValueEditor
            key={index}
            label={address.kind === "property" ? "New value" : name}
            // A property's row has its legend already, and a menu has the names.
            hint={[description, address.kind !== "property" && !names && legend].filter(Boolean).join(" · ")}
            names={names}
            type={type}
            value={value}
            onChange={(next) => setEdits((earlier) => ({ ...earlier, [index]: next }))}
          />
        ))}
        {!isLocked && <Problem error={action.error} />}
        <div className="buttons">
          <Button type="submit" tone="primary" isBusy={action.isBusy}>
            {verb}
          </Button>
          <Button
            icon={<Terminal />}
            onClick={({ currentTarget: { form } }) => {
              if (form?.reportValidity()) run((texts) => copyCommand(device.id, address, texts));
            }}
          >
            Copy as command
          </Button>
        </div>
      </form>
      {isLocked && (
        <UnlockDialog
          device={device}
          onUnlocked={() => {
            noteUnlocked(device.id);
            run(lastRequest.current);
          }}
          onClose={action.clearError}
        />
      )}
    </>
  );
}
