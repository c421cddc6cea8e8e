// Devices write their XML by hand, or with a library that has faults.
import { expect, test } from "vitest";
import { Introspectable } from "../../rpc/standard-interfaces.ts";
import { kettle } from "../../testing/kettle.ts";
import { World } from "../../testing/world.ts";

const describing = (text) => `<node>
<interface name="a.B">
<method name="First"><annotation name="org.alljoyn.Bus.DocString.en" value="${text}"/></method>
<method name="Second"/>
</interface>
</node>`;

async function inspect(xml, describe?) {
  const world = new World();
  const { controller, device, id } = await world.pair(kettle("Kettle", describe).spec);
  device.bus.export("/odd", Introspectable, { methods: { Introspect: () => ({ data: xml }) } });
  return (request, ...args) => world.run(controller.inspector[request](id, ...args));
}

test.for([
  ["is cut off", describing("Starts").split('<method name="Sec')[0], "it is cut off"],
  ["has a bare quote", describing('Starts the "eco" mode'), "line 3 is not well-formed XML"],
  ["leaves a tag open", describing("Starts").replace("</method>", ""), "line 5 is not well-formed XML"],
])("a description that %s is shown as far as it goes, and said to be damaged", async ([, xml, mistake]) => {
  const ask = await inspect(xml);
  const damage = `The device sent a damaged description: ${mistake}. Members or words may be missing.`;
  const object = await ask("object", "/odd", ["en"]);
  expect([object.interfaces[0].members[0].name, object.damage]).toEqual(["First", damage]);
  expect((await ask("tree")).objects.at(-1)).toEqual({ path: "/odd", interfaces: ["a.B"], damage });
  await expect(ask("call", { path: "/odd", interface: "a.B", name: "Third" }, [])).rejects.toThrow(damage);
});

test("damage to the words alone is said to be that", async () => {
  const ask = await inspect("", () => "<node><description>Heats to <100 degrees</description></node>");
  expect(await ask("object", "/kettle", ["en"])).toMatchObject({
    description: "Heats to",
    damage: expect.stringContaining("Words may be missing"),
  });
});

test("characters that the C++ library has lost are marked, not shown as others", async () => {
  // What the reference sent for "Grüße – 20 °C, Да".
  const ask = await inspect(describing("Gr&#BC;&#9F;e &#93; 20 &#B0;C, &#94;&#B0;"));
  const object = await ask("object", "/odd", ["en"]);
  expect([object.interfaces[0].members[0].description, object.damage]).toEqual([
    "Gr��e � 20 �C, ��",
    "The device sent a damaged description: each � stands for a character that it lost.",
  ]);
});

test.for([
  ["20 &#176;C &#x2013; &#8217;", "20 °C – ’"],
  ["Tea & coffee", "Tea & coffee"],
])("%s is whole, and reads as %s", async ([sent, meant]) => {
  const object = await (
    await inspect(`\n<?xml version="1.0"?>${describing(sent)}`)
  )("object", "/odd", ["en"]);
  expect([object.interfaces[0].members[0].description, object.damage]).toEqual([meant, undefined]);
});
