// A device that has markup, terminal escapes and shell characters in every text that it can choose.
import { BusError } from "../base/errors.ts";
import type { Bus } from "../bus/bus.ts";
import type { Clock } from "../net/clock.ts";
import { defineInterface } from "../rpc/interface.ts";
import { DescribedIntrospectable } from "../rpc/introspection.ts";
import { Introspectable } from "../rpc/standard-interfaces.ts";
import { commonFields } from "../services/about/announce.ts";
import { toItem } from "../services/allplay/items.ts";
import { serviceError } from "../services/common.ts";
import { List } from "../services/control-panel/list.ts";
import { Panel, type Unit } from "../services/control-panel/panel.ts";
import { Action, Container, Dialog, Label, Property } from "../services/control-panel/widgets.ts";
import type { Radio } from "../services/onboarding/radio.ts";
import { allPlaySpeaker } from "../simulator/allplay.ts";
import { speaker } from "../simulator/devices.ts";
import { lamp } from "../simulator/lamp.ts";
import type { DeviceSpec } from "../device/hosted-device.ts";
import { variant } from "../wire/values.ts";

/** Were it ever obeyed, a page would gain an element of the class `obeyed`, and a shell would make a file so named. */
export const MARKUP = `"'><i class=obeyed>`;
const TERMINAL = "\x1b[2J\x1b]0;title\x07\x9b1m\r\n\u202e";
const SHELL = "$(touch obeyed)`touch obeyed`;touch obeyed #\u2019%s/../\\";
const SCRIPT = "document.body.className='obeyed'";

/** It starts with the name of its place, by which a test finds it. */
export const hostile = (place: string): string => `${place}${MARKUP}${TERMINAL}${SHELL}`;
/** An SSID has room for 32 bytes. */
export const HOSTILE_SSID = `Net${MARKUP}\x1b[2J$(a)`;
export const HOSTILE_APP_ID = "bad0".repeat(8);

const LINK = `javascript:${SCRIPT}//${hostile("Link")}`;
const ICON = `<svg xmlns="http://www.w3.org/2000/svg" class="obeyed" onload="top.${SCRIPT}"/>`;

const Trap = defineInterface("com.example.Trap", {
  properties: { Text: { type: "s", access: "readwrite" } },
  methods: { Echo: { in: { text: "s" }, out: { text: "s" } }, Fail: {} },
});

const inXml = (place: string): string =>
  hostile(place).replace(/[<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);

const DESCRIPTIONS = `<node><description>${inXml("ObjectProse")}</description>
  <interface name="${Trap.name}"><description>${inXml("InterfaceProse")}</description>
    <method name="Fail"><description>${inXml("MemberProse")}</description></method>
  </interface></node>`;

const NAMES = `<node><node name="${inXml("Child")}"/>
  <interface name="${inXml("Interface")}"><method name="Plain"/></interface>
  <interface name="com.example.Names">
    <method name="${inXml("Method")}"/>
    <method name="Take"><arg name="${inXml("Argument")}" type="s" direction="in"/></method>
    <signal name="${inXml("Signal")}"><arg name="a" type="${inXml("Signature")}"/></signal>
    <property name="${inXml("Property")}" type="s" access="read"/>
  </interface></node>`;

function refuse(): never {
  throw serviceError("InvalidState", hostile("Refusal"));
}

function unit(): Unit {
  const buttons = [{ label: hostile("Button") }];
  const list = {
    label: hostile("List"),
    records: [{ entry: hostile("Entry") }],
    recordLabel: () => hostile("Record"),
  };
  const root = new Container("main", { label: hostile("Container") }, [
    new Label("label", { label: hostile("Label") }),
    new Property("text", {
      type: "string",
      label: hostile("Field"),
      value: hostile("Value"),
      writable: false,
    }),
    new Property("number", { type: "uint16", label: hostile("Number"), unit: hostile("Unit") }),
    new Property("choice", {
      type: "string",
      choices: [{ value: hostile("Chosen"), label: hostile("Choice") }],
    }),
    new Action("refuse", { label: hostile("Action"), onRun: refuse }),
    new Action("ask", {
      label: hostile("Asking"),
      dialog: new Dialog("dialog", { label: hostile("Title"), message: hostile("Message"), buttons }),
    }),
    new List("list", list, [new Property("entry", { type: "string" })]),
  ]);
  return { name: "Unit", panels: [new Panel(root)], url: LINK };
}

const radio: Radio = {
  currentNetwork: () => undefined,
  scan: () => [{ ssid: HOSTILE_SSID, auth: "OPEN" }],
  connect: async () => ({ error: "other", message: hostile("JoinError") }),
  openSetupNetwork() {},
};

export function hostileDevice(clock: Clock): DeviceSpec & { echoed: string[] } {
  const echoed: string[] = [];
  const extend = (bus: Bus): void => {
    const methods = {
      Echo: ({ text }: { text: string }) => {
        echoed.push(text);
        return { text: hostile("Reply") };
      },
      Fail: () => Promise.reject(new BusError("com.example.Failed", hostile("Error"))),
    };
    const Text = {
      get: () => hostile("Reading"),
      set: (text: string) => {
        echoed.push(text);
      },
    };
    bus.export("/trap", Trap, { methods, properties: { Text } }, { announced: true });
    bus.export("/trap", DescribedIntrospectable, {
      methods: {
        GetDescriptionLanguages: () => ({ languageTags: ["en"] }),
        IntrospectWithDescription: () => ({ data: DESCRIPTIONS }),
      },
    });
    bus.export("/names", Introspectable, { methods: { Introspect: () => ({ data: NAMES }) } });
    bus.export("/names", { name: hostile("Announced") }, {}, { announced: true });
  };
  const texts = ["AppName", "DeviceId", "Manufacturer", "ModelNumber", "Description", "DateOfManufacture"];
  const about = {
    ...commonFields("", ""),
    ...Object.fromEntries(texts.map((key) => [key, hostile(key)])),
    AppId: variant("ay", Buffer.from(HOSTILE_APP_ID, "hex")),
    DeviceName: { en: hostile("DeviceName") },
    SupportUrl: LINK,
    [hostile("Fact")]: hostile("Text"),
  };
  const settings = { [hostile("Setting")]: hostile("Text"), Several: variant("as", [hostile("Item")]) };
  const light = lamp(clock, "", { LampID: hostile("LampId") });
  return {
    echoed,
    fields: { languages: ["en", hostile("Language")], about, settings },
    icon: { mimeType: hostile("MimeType"), content: Buffer.from(ICON) },
    security: {},
    radio,
    output: speaker().output,
    units: [unit()],
    notifies: true,
    extend,
    async run(device) {
      await light.run?.(device);
      device.notifications.send({
        type: "warning",
        texts: { en: hostile("Notification"), [hostile("Tag")]: hostile("Text") },
        iconUrl: LINK,
        audioUrls: { [hostile("Tag")]: LINK },
        custom: { [hostile("Custom")]: hostile("Text") },
        panelPath: hostile("Path"),
      });
    },
  };
}

/** An AllPlay speaker has a port of its own, and so cannot be the same device. */
export function hostileAllPlay(clock: Clock): DeviceSpec {
  const spec = allPlaySpeaker(clock, hostile("Speaker"), { inputs: ["AllPlay", hostile("Input")] });
  const tags = { title: hostile("Track"), artist: hostile("Artist"), album: hostile("Album") };
  spec.player.setPlaylist([toItem(LINK, tags, LINK)], 0);
  return spec;
}
