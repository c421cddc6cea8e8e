"""A DLNA controller made of async_upnp_client, used in the order that Home Assistant's dlna_dmr uses it.

It takes the same requests as dlna-gupnp.py. The library is strict here, and any warning of its own ends the program.
"""
import asyncio
import json
import logging
import os
import sys
from datetime import timedelta

from async_upnp_client.aiohttp import AiohttpNotifyServer, AiohttpRequester
from async_upnp_client.client_factory import UpnpFactory
from async_upnp_client.profiles.dlna import DmrDevice, TransportState
from async_upnp_client.ssdp_listener import SsdpListener

address, room = sys.argv[1:]


class Fatal(logging.Handler):
    def emit(self, record):
        print(self.format(record), file=sys.stderr, flush=True)
        os._exit(1)


def answer(value):
    print(json.dumps(value), flush=True)


async def find(requester):
    locations = asyncio.Queue()

    def on_found(found, kind, _source):
        if kind in DmrDevice.DEVICE_TYPES:
            locations.put_nowait(found.location)

    listener = SsdpListener(callback=on_found, source=(address, 0), search_timeout=1)
    await listener.async_start()
    await listener.async_search()
    while True:
        device = await UpnpFactory(requester, non_strict=False).async_create_device(await locations.get())
        if device.friendly_name == room:
            return device


async def main():
    requester = AiohttpRequester()
    device = await find(requester)
    assert DmrDevice.is_profile_device(device)
    server = AiohttpNotifyServer(requester, (address, 0))
    await server.async_start_server()
    renderer = DmrDevice(device, server.event_handler)
    await renderer.async_subscribe_services(auto_resubscribe=True)
    await renderer.async_update()
    assert renderer.has_play_media and renderer.has_volume_level and renderer.has_volume_mute
    assert "http-get:*:audio/flac:*" in renderer.sink_protocol_info

    async def cast(url, title):
        metadata = await renderer.construct_play_media_metadata(url, title)
        if renderer.can_stop:
            await renderer.async_stop()
        await renderer.async_set_transport_uri(url, title, metadata)
        if renderer.transport_state != TransportState.PLAYING:
            await renderer.async_wait_for_can_play()
            await renderer.async_play()

    async def heard():
        level = renderer.volume_level
        return {
            "state": renderer.transport_state.name,
            "title": renderer.media_title,
            "volume": level and round(100 * level),
        }

    async def position():
        await renderer.async_update(do_ping=False)
        return renderer.media_position

    requests = {
        "cast": cast,
        "play": renderer.async_play,
        "pause": renderer.async_pause,
        "seek": lambda seconds: renderer.async_seek_rel_time(timedelta(seconds=seconds)),
        "volume": lambda percent: renderer.async_set_volume_level(percent / 100),
        "heard": heard,
        "position": position,
    }
    answer(device.udn)
    while line := await asyncio.to_thread(sys.stdin.readline):
        name, *arguments = json.loads(line)
        answer(await requests[name](*arguments))


logging.getLogger().addHandler(Fatal(logging.WARNING))
asyncio.run(main())
