import { ChevronDown, Eye, Pencil, Pin, RefreshCw, Terminal } from "lucide-react";
import { useState, type ReactNode } from "react";
import type {
  Argument,
  DeviceSummary,
  Json,
  Member,
  MemberAddress,
  MemberOf,
  Observation,
  PropertyReading,
} from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useQuery } from "../api/use-query.ts";
import { noticeFailure } from "../stores/notices.ts";
import { IconButton } from "../ui/Button.tsx";
import { directionsEscaped, nameInWords, undirected } from "../ui/words.ts";
import { ArgumentForm } from "./ArgumentForm.tsx";
import { copyCommand } from "./copy-command.ts";
import { Refusal } from "./Refusal.tsx";
import { includes, keyOf, setWatched, shortened, textOf, timeFormat, useInspection } from "./store.ts";
import { useWatch } from "./use-watch.ts";

interface RowProps<M = Member> {
  device: DeviceSummary;
  address: MemberAddress;
  member: M;
  /** Among the pins it reads as a control: in words, ready to use, and always up to date. */
  isControl?: boolean;
}

export function MemberRow(props: RowProps) {
  const { member } = props;
  if (member.kind === "method") return <MethodRow {...props} member={member} />;
  if (member.kind === "signal") return <SignalRow {...props} />;
  return member.access === "write" ? <WriteOnlyRow {...props} /> : <PropertyRow {...props} member={member} />;
}

const listed = (args: readonly Argument[]): string =>
  `(${args.map(({ name, signature }) => undirected(`${name}: ${signature}`)).join(", ")})`;

function Row({
  member,
  isControl,
  shape,
  value,
  tools,
  children,
}: RowProps & { shape: string; value?: ReactNode; tools: ReactNode; children?: ReactNode }) {
  const legend = member.kind === "property" && member.args[0]?.legend;
  return (
    <div className="row member" role="group" aria-label={member.name}>
      <div className="member-line">
        {!isControl && <span className="member-kind">{member.kind}</span>}
        <div className="grow">
          <span className="strong">{isControl ? nameInWords(member.name) : member.name}</span>{" "}
          {!isControl && <code className="muted">{shape}</code>}{" "}
          {member.deprecated && <span className="pill">Deprecated</span>}
          {member.description && <div className="muted small">{member.description}</div>}
          {legend && <div className="muted small">{legend}</div>}
        </div>
        {value}
        <div className="member-tools">{tools}</div>
      </div>
      {children}
    </div>
  );
}

function SignalRow(props: RowProps) {
  const { device, address, member, isControl } = props;
  const [last, setLast] = useState<Observation>();
  const watch = useWatch(
    device.id,
    address,
    (observations) => setLast(observations.at(-1)),
    Boolean(isControl),
  );
  const value = isControl && !watch.error && (
    <output className="monospace member-value" aria-label={`${member.name} value`} aria-live="off">
      {last ? `${timeFormat.format(last.time)} ${directionsEscaped(textOf(last))}` : "Not yet"}
    </output>
  );
  const tools = (
    <>
      {!isControl && <CopyButton {...props} />}
      {!isControl && <WatchButton {...props} />}
      <PinButton {...props} />
    </>
  );
  return (
    <Row {...props} shape={listed(member.args)} value={value} tools={tools}>
      <Refusal device={device} error={watch.error} onRetry={watch.retry} />
    </Row>
  );
}

function MethodRow(props: RowProps<MemberOf<"method">>) {
  const { device, address, member, isControl } = props;
  const [isOpen, setOpen] = useState(Boolean(isControl));
  const [results, setResults] = useState<Record<string, Json>>();
  const send = async (args: string[]) => {
    setResults(undefined);
    setResults(await api.inspector.call({ id: device.id, address, args }));
  };
  const tools = (
    <>
      {!isControl && (
        <IconButton label={`Call ${member.name}…`} aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          <ChevronDown />
        </IconButton>
      )}
      <PinButton {...props} />
    </>
  );
  return (
    <Row
      {...props}
      shape={listed(member.args) + (member.results.length > 0 ? ` → ${listed(member.results)}` : "")}
      tools={tools}
    >
      {isOpen && (
        <>
          <ArgumentForm device={device} address={address} args={member.args} verb="Call" send={send} />
          <div role="status" className="results">
            {results && member.results.length === 0 && (member.noReply ? "Sent. It has no reply." : "Done.")}
            {results &&
              member.results.map(({ name, description, legend }) => (
                <div key={name}>
                  <div className="muted small">{[name, description, legend].filter(Boolean).join(" · ")}</div>
                  <code>{formatted(results[name] ?? null)}</code>
                </div>
              ))}
          </div>
        </>
      )}
    </Row>
  );
}

const ONE_LINE = 70;

/** Text keeps its line breaks, and a long structure gets some. */
function formatted(value: Json): string {
  if (typeof value === "string" && value !== "") return value;
  const line = JSON.stringify(value);
  return directionsEscaped(line.length > ONE_LINE ? JSON.stringify(value, null, 2) : line);
}

/** The value on the wire matters only in the inspector itself. */
function inWords({ value, meaning }: PropertyReading, isControl = false): string {
  const text = JSON.stringify(value);
  if (meaning === undefined) return text;
  return isControl || meaning.startsWith(`${text} `) ? meaning : `${text} (${meaning})`;
}

function PropertyRow(props: RowProps<MemberOf<"property">>) {
  const { device, address, member, isControl } = props;
  const { id } = device;
  const [isEditing, setEditing] = useState(false);
  const unlocks = useInspection(id, ({ unlocks }) => unlocks);
  // A watch says that the value has changed. PropertyReading it again also gives what the form starts with.
  const logged = useInspection(
    id,
    ({ log }) => log.find((each) => keyOf(each.address) === keyOf(address))?.number,
  );
  const reading = useQuery(api.inspector.get, { id, address }, { revision: [unlocks, logged] });
  const watch = useWatch(id, address, reading.reload, isControl);
  const error = reading.error ?? watch.error;
  const refresh = (): void => {
    reading.reload();
    if (watch.error) watch.retry();
  };
  const send = async ([value = ""]: string[]) => {
    await api.inspector.set({ id, address, value });
    reading.reload();
  };
  const value = reading.value && !error && (
    <output className="monospace member-value" aria-label={`${member.name} value`} aria-live="off">
      {shortened(directionsEscaped(inWords(reading.value, isControl)))}
    </output>
  );
  const tools = (
    <>
      {member.access === "readwrite" && (
        <IconButton
          label={`Change ${member.name}…`}
          aria-expanded={isEditing}
          onClick={() => setEditing(!isEditing)}
        >
          <Pencil />
        </IconButton>
      )}
      {!isControl && (
        <>
          <IconButton label={`Read ${member.name} again`} onClick={refresh}>
            <RefreshCw />
          </IconButton>
          <CopyButton {...props} />
          <WatchButton {...props} />
        </>
      )}
      <PinButton {...props} />
    </>
  );
  return (
    <Row {...props} shape={member.args[0]?.signature ?? ""} value={value} tools={tools}>
      <Refusal device={device} error={error} onRetry={refresh} />
      {isEditing && (
        <ArgumentForm
          device={device}
          address={address}
          args={member.args}
          initial={reading.value?.form}
          verb="Set"
          send={send}
        />
      )}
    </Row>
  );
}

function WriteOnlyRow(props: RowProps) {
  const { device, address, member } = props;
  const [isDone, setDone] = useState(false);
  const send = async ([value = ""]: string[]) => {
    setDone(false);
    await api.inspector.set({ id: device.id, address, value });
    setDone(true);
  };
  return (
    <Row {...props} shape={`${member.args[0]?.signature}, write only`} tools={<PinButton {...props} />}>
      <ArgumentForm device={device} address={address} args={member.args} verb="Set" send={send} />
      <div role="status" className="results">
        {isDone && "Done."}
      </div>
    </Row>
  );
}

type ButtonProps = Pick<RowProps, "device" | "address">;

function CopyButton({ device, address }: ButtonProps) {
  return (
    <IconButton
      label={`Copy the command for ${address.name}`}
      onClick={() => void noticeFailure(copyCommand(device.id, address))}
    >
      <Terminal />
    </IconButton>
  );
}

function WatchButton({ device: { id }, address }: ButtonProps) {
  const isWatched = useInspection(id, ({ watched }) => includes(watched, address));
  return (
    <IconButton
      label={`Watch ${address.name}`}
      aria-pressed={isWatched}
      onClick={() => setWatched(id, address, !isWatched)}
    >
      <Eye />
    </IconButton>
  );
}

export function PinButton({ device: { id, pins }, address }: ButtonProps) {
  const isPinned = includes(pins, address);
  const toggle = () => noticeFailure(api.inspector.pin({ id, address, isPinned: !isPinned }));
  return (
    <IconButton label={`Pin ${address.name}`} aria-pressed={isPinned} onClick={() => void toggle()}>
      <Pin />
    </IconButton>
  );
}
