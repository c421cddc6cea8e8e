"""A DLNA controller made of GUPnP. dlna.test.ts sends it one JSON request a line, and reads one answer a line."""
import json
import sys
import xml.etree.ElementTree as ElementTree

import gi

gi.require_version("GSSDP", "1.6")
gi.require_version("GUPnP", "1.6")
gi.require_version("GUPnPAV", "1.0")
from gi.repository import GLib, GSSDP, GUPnP, GUPnPAV

interface, room = sys.argv[1:]
services = {}
evented = {}


def answer(value):
    print(json.dumps(value), flush=True)


def call(service, name, result=None, **arguments):
    names = ["InstanceID", *arguments]
    action = GUPnP.ServiceProxyAction.new_from_list(name, names, ["0", *map(str, arguments.values())])
    services[service].call_action(action, None)
    _, values = action.get_result_list([result] if result else [], [str] if result else [])
    return values[0] if result else None


def title_in(metadata):
    titles = []
    parser = GUPnPAV.DIDLLiteParser()
    parser.connect("item-available", lambda _, item: titles.append(item.get_title()))
    if metadata:
        parser.parse_didl(metadata)
    return titles[0] if titles else None


def cast(url, title):
    writer = GUPnPAV.DIDLLiteWriter.new(None)
    item = writer.add_item()
    item.set_title(title)
    item.add_resource().set_uri(url)
    call("AVTransport", "SetAVTransportURI", CurrentURI=url, CurrentURIMetaData=writer.get_string())
    call("AVTransport", "Play", Speed=1)


def heard():
    return {
        "state": evented.get("TransportState"),
        "title": title_in(evented.get("CurrentTrackMetaData")),
        "volume": int(evented.get("Volume", -1)),
    }


def position():
    hours, minutes, seconds = call("AVTransport", "GetPositionInfo", "RelTime").split(":")
    return 3600 * int(hours) + 60 * int(minutes) + int(seconds)


REQUESTS = {
    "cast": cast,
    "play": lambda: call("AVTransport", "Play", Speed=1),
    "pause": lambda: call("AVTransport", "Pause"),
    "seek": lambda seconds: call("AVTransport", "Seek", Unit="REL_TIME", Target=f"0:00:{seconds:02}"),
    "volume": lambda percent: call("RenderingControl", "SetVolume", Channel="Master", DesiredVolume=percent),
    "heard": heard,
    "position": position,
}


def on_request(*_):
    name, *arguments = json.loads(sys.stdin.readline())
    answer(REQUESTS[name](*arguments))
    return True


def on_last_change(_service, _variable, value, *_):
    for variable in ElementTree.fromstring(value).find("{*}InstanceID[@val='0']"):
        evented[variable.tag.split("}")[1]] = variable.get("val")


def on_found(_control_point, device):
    if services or device.get_friendly_name() != room:
        return
    for name in ["AVTransport", "RenderingControl"]:
        services[name] = device.get_service(f"urn:schemas-upnp-org:service:{name}:1")
        services[name].add_notify("LastChange", str, on_last_change)
        services[name].set_subscribed(True)
    GLib.io_add_watch(sys.stdin, GLib.PRIORITY_DEFAULT, GLib.IO_IN, on_request)
    answer(device.get_udn())


def fail(*error):
    sys.__excepthook__(*error)
    loop.quit()


context = GUPnP.Context.new_full(interface, None, 0, GSSDP.UDAVersion.VERSION_1_0)
control_point = GUPnP.ControlPoint.new(context, "urn:schemas-upnp-org:device:MediaRenderer:1")
control_point.connect("device-proxy-available", on_found)
control_point.set_active(True)
loop = GLib.MainLoop()
sys.excepthook = fail
loop.run()
