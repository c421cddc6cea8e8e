"""python3-dbusmock's NetworkManager, with what that lacks: scans, secrets, and joins that take time or fail.

The test plays the air. Each line on standard output is a JSON event, and each on standard input a command.
"""
import itertools
import json
import os

import dbus
import dbusmock
from dbusmock.templates import networkmanager as stock
from dbusmock.templates.networkmanager import *  # A template's D-Bus methods are the ones in its module.
from gi.repository import GLib

AGENTS = MANAGER_IFACE + '.AgentManager'
SECURITY = '802-11-wireless-security'
DEVICE_CONFIG, DEVICE_FAILED = 50, 120
ACTIVATING, ACTIVATED, DEACTIVATED = 1, 2, 4
DEVICE_DISCONNECTED = 3
FAILURE_REASONS = {'refused': 7, 'absent': 53}
# WpaFlags and RsnFlags.
CIPHERS = {'OPEN': (0, 0), 'WEP': (0, 0), 'WPA_TKIP': (0x144, 0), 'WPA2_CCMP': (0, 0x188)}

numbers = itertools.count(1)


def tell(**event):
    print(json.dumps(event), flush=True)


def paths(values):
    return dbus.Array(values, signature='o')


def ssid_of(profile):
    return bytes(profile.settings['802-11-wireless']['ssid']).decode()


class Service:
    def __init__(self, mock):
        self.mock = mock
        self.active = None
        self.agent = None
        self.is_permitted = True
        self.unread = b''
        self.manager = dbusmock.get_object(MANAGER_OBJ)
        self.settings = dbusmock.get_object(SETTINGS_OBJ)
        self.device = dbusmock.get_object(mock.AddWiFiDevice('wlan0', 'wlan0', DeviceState.DISCONNECTED))
        self.device.AddProperty(WIRELESS_DEVICE_IFACE, 'LastScan', dbus.Int64(0))
        self.serve(self.device, WIRELESS_DEVICE_IFACE, 'RequestScan', 'a{sv}', '', self.scan)
        self.serve(self.manager, MANAGER_IFACE, 'ActivateConnection', 'ooo', 'o', self.activate)
        self.serve(self.manager, MANAGER_IFACE, 'DeactivateConnection', 'o', '', lambda _: self.leave())
        self.serve(self.settings, SETTINGS_IFACE, 'AddConnection2', 'a{sa{sv}}ua{sv}', 'oa{sv}',
                   lambda settings, *_: (self.add(settings), dbus.Dictionary({}, signature='sv')))
        for name in 'AddConnection', 'AddConnectionUnsaved':
            self.serve(self.settings, SETTINGS_IFACE, name, 'a{sa{sv}}', 'o', self.add)
        mock.AddObject(MANAGER_OBJ + '/AgentManager', AGENTS, {},
                       [('RegisterWithCapabilities', 'su', '', ''), ('Unregister', '', '', '')])
        mock.connection.add_message_filter(self.note_caller)
        GLib.io_add_watch(0, GLib.IO_IN | GLib.IO_HUP, self.read)

    @staticmethod
    def serve(target, interface, name, takes, gives, function):
        setattr(target, 'do' + name, function)
        target.AddMethod(interface, name, takes, gives, f'ret = self.do{name}(*args)')

    def note_caller(self, _connection, message):
        if message.get_member() == 'ActivateConnection':
            self.agent = message.get_sender()
        return dbus.lowlevel.HANDLER_RESULT_NOT_YET_HANDLED

    def read(self, *_):
        data = os.read(0, 65536)
        *lines, self.unread = (self.unread + data).split(b'\n')
        for line in lines:
            command, *args = json.loads(line)
            getattr(self, command)(*args)
            tell(event='done')
        return bool(data)

    def permit(self, is_permitted):
        self.is_permitted = is_permitted

    def check_permission(self):
        if not self.is_permitted:
            raise dbus.DBusException('Not authorized to control networking.',
                                     name=MANAGER_IFACE + '.PermissionDenied')

    def show(self, networks):
        for path in list(self.device.access_points):
            self.mock.RemoveAccessPoint(self.device.path, path)
        for network in networks:
            wpa, rsn = CIPHERS[network['auth']]
            point = dbusmock.get_object(self.mock.AddAccessPoint(
                self.device.path, str(next(numbers)), network['ssid'], '02:00:00:00:00:01', 2, 2412, 54000, 70, 0))
            for name, value in {'Flags': network['auth'] != 'OPEN', 'WpaFlags': wpa, 'RsnFlags': rsn}.items():
                point.Set(ACCESS_POINT_IFACE, name, dbus.UInt32(value))

    def scan(self, _options):
        now = dbus.Int64(GLib.get_monotonic_time() // 1000 + next(numbers))
        GLib.timeout_add(20, lambda: self.device.Set(WIRELESS_DEVICE_IFACE, 'LastScan', now))

    def profiles(self):
        return [dbusmock.get_object(path) for path in self.settings.Get(SETTINGS_IFACE, 'Connections')]

    def set_profiles(self, profiles):
        self.settings.Set(SETTINGS_IFACE, 'Connections', paths([each.path for each in profiles]))
        self.device.Set(DEVICE_IFACE, 'AvailableConnections', paths([each.path for each in profiles]))
        tell(event='profiles', profiles=[{
            'name': each.settings['connection']['id'],
            'ssid': ssid_of(each),
            'autoconnect': bool(each.settings['connection'].get('autoconnect', True)),
        } for each in profiles])

    def add(self, settings):
        self.check_permission()
        path = f'{SETTINGS_OBJ}/{next(numbers)}'
        self.mock.AddObject(path, CSETTINGS_IFACE, {'Unsaved': False},
                            [('GetSettings', '', 'a{sa{sv}}', 'ret = self.settings')])
        profile = dbusmock.get_object(path)
        profile.settings = settings
        self.serve(profile, CSETTINGS_IFACE, 'Delete', '', '', lambda: self.delete(profile))
        self.mock.object_manager_emit_added(path)
        self.set_profiles(self.profiles() + [profile])
        return dbus.ObjectPath(path)

    def delete(self, profile):
        self.check_permission()
        if self.active and self.active.profile is profile:
            self.leave()
        self.set_profiles([each for each in self.profiles() if each is not profile])
        profile.EmitSignal(CSETTINGS_IFACE, 'Removed', '', [])
        self.mock.object_manager_emit_removed(profile.path)
        self.mock.RemoveObject(profile.path)

    def activate(self, path, *_):
        self.check_permission()
        self.leave()
        active = self.active = dbusmock.get_object(
            self.mock.AddActiveConnection([self.device.path], path, '/', str(next(numbers)), ACTIVATING))
        active.profile = dbusmock.get_object(path)
        self.set_device_state(DEVICE_CONFIG, 0)
        GLib.timeout_add(20, self.fetch_key, active)
        return dbus.ObjectPath(active.path)

    def fetch_key(self, active):
        """A profile without its key has it from the program that asked for the connection."""
        settings = active.profile.settings

        def associate(secrets):
            if active is self.active:
                tell(event='associate', attempt=active.path, ssid=ssid_of(active.profile),
                     key=secrets.get('psk') or secrets.get('wep-key0') or '',
                     probes=bool(settings['802-11-wireless'].get('hidden')),
                     offers=settings['802-11-wireless'].get('mode') == 'ap')

        security = settings.get(SECURITY)
        if security is None or 'psk' in security:
            associate(security or {})
            return
        self.mock.connection.call_async(
            self.agent, MANAGER_OBJ + '/SecretAgent', MANAGER_IFACE + '.SecretAgent', 'GetSecrets',
            'a{sa{sv}}osasu', [settings, active.profile.path, SECURITY, [], 1],
            lambda secrets: associate(secrets.get(SECURITY, {})), lambda _: associate({}))

    def finish(self, attempt, result):
        if not self.active or self.active.path != attempt:
            return
        if result == 'joined':
            self.set_device_state(DeviceState.ACTIVATED, 0)
            self.set_active_state(ACTIVATED, 0)
        else:
            self.set_device_state(DEVICE_FAILED, FAILURE_REASONS[result])
            self.set_active_state(DEACTIVATED, DEVICE_DISCONNECTED)
            # nmcli reads the reason from the adapter, so that stays as it is until nmcli has gone.
            failed = self.active
            self.mock.connection.watch_name_owner(
                self.agent, lambda owner: not owner and failed is self.active and self.leave())

    def lose(self, ssid):
        if self.active and ssid_of(self.active.profile) == ssid:
            self.leave()

    def leave(self):
        if not self.active:
            return
        tell(event='leave')
        self.set_active_state(DEACTIVATED, DEVICE_DISCONNECTED)
        self.mock.RemoveActiveConnection(self.device.path, self.active.path)
        self.active = None

    def set_device_state(self, state, reason):
        old = self.device.Get(DEVICE_IFACE, 'State')
        self.device.Set(DEVICE_IFACE, 'StateReason', (dbus.UInt32(state), dbus.UInt32(reason)))
        self.device.Set(DEVICE_IFACE, 'State', dbus.UInt32(state))
        self.device.EmitSignal(DEVICE_IFACE, 'StateChanged', 'uuu', [state, old, reason])

    def set_active_state(self, state, reason):
        self.active.EmitSignal(ACTIVE_CONNECTION_IFACE, 'StateChanged', 'uu', [state, reason])
        self.active.Set(ACTIVE_CONNECTION_IFACE, 'State', dbus.UInt32(state))


def load(mock, parameters):
    stock.load(mock, parameters)
    Service(mock)
    GLib.idle_add(lambda: tell(event='ready'))
