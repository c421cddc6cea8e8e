import { useState } from "react";
import type { FormValue, OfferedMethod } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useQuery } from "../api/use-query.ts";
import { blankValue, toJson } from "../inspector/form-values.ts";
import { ValueEditor } from "../inspector/ValueEditor.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { Modal } from "../ui/Modal.tsx";
import { Problem } from "../ui/Problem.tsx";
import { nameInWords } from "../ui/words.ts";

const TITLE = "Add a button";

interface AddButtonProps {
  id: string;
  onClose(): void;
}

export function AddButtonDialog({ id, onClose }: AddButtonProps) {
  const { value: methods = [], error, isLoading } = useQuery(api.profiles.methods, { id });
  const [first] = methods;
  if (first) return <ButtonForm id={id} methods={methods} first={first} onClose={onClose} />;
  return (
    <Modal title={TITLE} hasCloseButton onClose={onClose}>
      {() =>
        error ? (
          <Problem error={error} />
        ) : (
          <p className="muted">
            {isLoading ? "Reading the device…" : "This device has no methods of its maker’s own."}
          </p>
        )
      }
    </Modal>
  );
}

function ButtonForm({
  id,
  methods,
  first,
  onClose,
}: AddButtonProps & { methods: readonly OfferedMethod[]; first: OfferedMethod }) {
  const [index, setIndex] = useState(0);
  const [label, setLabel] = useState("");
  const [edits, setEdits] = useState<Record<number, FormValue | undefined>>({});
  const { address, args } = methods[index] ?? first;
  const usualLabel = nameInWords(address.name);
  const fields = args.flatMap(({ name, type }, at) =>
    type ? { name, type, value: edits[at] ?? blankValue(type) } : [],
  );
  const add = async () => {
    const values = fields.map(({ type, value }) => toJson(type, value));
    await api.profiles.addButton({ id, label: label.trim() || usualLabel, address, arguments: values });
  };
  return (
    <Dialog title={TITLE} confirmLabel="Add" onConfirm={add} onClose={onClose}>
      <label className="field">
        Method
        <select
          value={index}
          onChange={({ target }) => {
            setIndex(Number(target.value));
            setEdits({});
          }}
        >
          {[...new Set(methods.map(ownerOf))].map((owner) => (
            <optgroup key={owner} label={owner}>
              {methods.map(
                (method, at) =>
                  ownerOf(method) === owner && (
                    <option key={at} value={at}>
                      {method.address.name}
                    </option>
                  ),
              )}
            </optgroup>
          ))}
        </select>
      </label>
      {fields.map(({ name, type, value }, at) => (
        <ValueEditor
          key={`${index} ${at}`}
          label={name}
          type={type}
          value={value}
          onChange={(next) => setEdits((earlier) => ({ ...earlier, [at]: next }))}
        />
      ))}
      <label className="field">
        Name of the button
        <input value={label} placeholder={usualLabel} onChange={({ target }) => setLabel(target.value)} />
      </label>
      <p className="muted">Nothing is called now, and the button will always ask first.</p>
    </Dialog>
  );
}

const ownerOf = ({ address }: OfferedMethod): string => `${address.interface} at ${address.path}`;
