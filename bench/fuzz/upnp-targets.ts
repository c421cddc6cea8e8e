// What a DLNA controller sends.
import { UpnpError } from "../../core/bridges/dlna/upnp/device.ts";
import { readCall } from "../../core/bridges/dlna/upnp/soap.ts";
import { readSearch } from "../../core/bridges/dlna/upnp/ssdp-messages.ts";
import { createMixer, MIXER_TYPE, searchFor, SET_ARGUMENTS, soapCall } from "../../core/testing/upnp.ts";
import { raw, xml } from "./mutate.ts";
import { latin1, withoutErrors, type Target } from "./target.ts";

const { service } = createMixer();

export const UPNP_TARGETS: Target[] = [
  {
    name: "ssdp-search",
    samples: latin1(searchFor("ssdp:all"), searchFor(MIXER_TYPE, "")),
    mutate: raw,
    run: (input) => withoutErrors(() => readSearch(input)),
  },
  {
    name: "soap-call",
    samples: latin1(
      ...["&lt;a&gt; & &#233;", "<![CDATA[a & b]]>", "<DIDL-Lite><item>\xe9</item></DIDL-Lite>"].map((note) =>
        soapCall("Set", `${SET_ARGUMENTS}<Note>${note}</Note>`),
      ),
    ),
    mutate: xml,
    run(input) {
      try {
        return readCall(service, `"${MIXER_TYPE}#Set"`, input);
      } catch (error) {
        if (error instanceof UpnpError) return false;
        throw error;
      }
    },
  },
];
