// A small UPnP device, and what a controller sends to it.
import { Emitter } from "../base/emitter.ts";
import { UpnpError, type UpnpDevice, type UpnpService, type UpnpValue } from "../bridges/dlna/upnp/device.ts";

export const MIXER_TYPE = "urn:schemas-upnp-org:service:Mixer:2";

export function createMixer() {
  const changed = new Emitter();
  const values: Record<string, UpnpValue> = { Volume: 10, Mute: false };
  const set = (changes: Record<string, UpnpValue>): void => {
    Object.assign(values, changes);
    changed.emit();
  };
  const service: UpnpService = {
    name: "Mixer",
    version: 2,
    variables: {
      Volume: { type: "ui2", range: { min: 0, max: 100 }, isEvented: true },
      Mute: { type: "boolean", isEvented: true },
      Channel: { type: "string", allowed: ["Master"], refusalCode: 703 },
      Note: { type: "string", whenMissing: "" },
    },
    actions: {
      Set: {
        in: { Channel: "Channel", Volume: "Volume", Mute: "Mute", Note: "Note" },
        out: { Note: "Note", From: "Note" },
        run({ Volume = 0, Mute = false, Note = "" }, caller) {
          set({ Volume, Mute });
          return { From: JSON.stringify(caller), Note };
        },
      },
      Refuse: { in: {}, out: {}, run: () => Promise.reject(new UpnpError(701, "Not <now>.")) },
      Break: { in: {}, out: {}, run: () => Promise.reject(new Error("A private detail")) },
      Hang: { in: {}, out: {}, run: () => new Promise(() => {}) },
    },
    evented: () => values,
    changed,
  };
  return { service, values, set };
}

export const upnpDevice = (uuid: string, service: UpnpService, friendlyName = "Kitchen"): UpnpDevice => ({
  uuid,
  type: "MediaRenderer",
  version: 2,
  friendlyName,
  manufacturer: "Joynery",
  modelName: "Mixer",
  services: [service],
});

export const soapCall = (action: string, args = ""): string =>
  `<?xml version="1.0"?><s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>` +
  `<u:${action} xmlns:u="${MIXER_TYPE}">${args}</u:${action}></s:Body></s:Envelope>`;

export const SET_ARGUMENTS = "<Channel>Master</Channel><Volume>40</Volume><Mute>1</Mute>";

export const searchFor = (target: string, mx = "MX: 3\r\n"): string =>
  `M-SEARCH * HTTP/1.1\r\nHOST: 239.255.255.250:1900\r\nMAN: "ssdp:discover"\r\n${mx}ST: ${target}\r\n\r\n`;

/** The headers of an HTTP or SSDP message, by their names in capitals. */
export function headersOf(message: string): Record<string, string> {
  const [head = ""] = message.split("\r\n\r\n");
  const headers = [...head.matchAll(/^([\w.-]+): ?(.*)/gm)];
  return Object.fromEntries(headers.map(([, name = "", value = ""]) => [name.toUpperCase(), value]));
}
