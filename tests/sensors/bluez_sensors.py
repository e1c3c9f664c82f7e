"""A python-dbusmock template: BlueZ with GATT devices, which its own bluez5 template lacks."""

from typing import Any

import dbus
import dbus.lowlevel
from dbusmock import OBJECT_MANAGER_IFACE, mockobject

BUS_NAME = "org.bluez"
MAIN_OBJ = "/"
SYSTEM_BUS = True
IS_OBJECT_MANAGER = True

CONTROL = "io.github.myaku.Mock"
ADAPTER = "/org/bluez/hci0"
DEVICE = "org.bluez.Device1"
CHARACTERISTIC = "org.bluez.GattCharacteristic1"
BATTERY_LEVEL = "00002a19-0000-1000-8000-00805f9b34fb"

agents: list[tuple[str, str]] = []


def refuse(name: str, message: str) -> dbus.DBusException:
    return dbus.DBusException(message, name="org.bluez.Error." + name)


def note_agent(_connection: Any, message: Any) -> int:
    if message.get_member() == "RegisterAgent":
        agents.append((message.get_sender(), message.get_args_list()[0]))
    return int(dbus.lowlevel.HANDLER_RESULT_NOT_YET_HANDLED)


def find(address: str, uuid: str = "") -> Any:
    device = mockobject.objects[f"{ADAPTER}/dev_{address.replace(':', '_')}"]
    return device.characteristics[uuid] if uuid else device


def set_flags(target: Any, interface: str, value: bool, *names: str) -> None:
    target.UpdateProperties(interface, {name: dbus.Boolean(value) for name in names})


def set_link(device: Any, is_up: bool) -> None:
    set_flags(device, DEVICE, is_up, "Connected", "ServicesResolved")
    for characteristic in device.characteristics.values():
        characteristic.is_notifying = False


def pair(device: Any) -> None:
    owner, path = agents[-1]
    agent = dbus.Interface(device.connection.get_object(owner, path, False), "org.bluez.Agent1")
    try:
        passkey = agent.RequestPasskey(dbus.ObjectPath(device.path))
    except dbus.DBusException as error:
        raise refuse("AuthenticationRejected", "Authentication Rejected") from error
    if passkey != device.passkey:
        raise refuse("AuthenticationFailed", "Authentication Failed")
    set_flags(device, DEVICE, True, "Paired")


def start_notify(characteristic: Any) -> None:
    device = characteristic.device
    if device.passkey and not device.props[DEVICE]["Paired"]:
        raise refuse("NotPermitted", "Not paired")
    characteristic.is_notifying = True


def write_value(characteristic: Any, value: Any, _options: Any) -> None:
    if len(value) > 20:
        raise refuse("InvalidValueLength", "Invalid Length")
    characteristic.device.written += bytes(value)


def add_characteristic(mock: Any, device: Any, uuid: str) -> None:
    path = f"{device.path}/service000a/char{len(device.characteristics):04x}"
    # The cached value is a plausible reading, which must never be taken for a new one.
    cached = dbus.Array(bytes.fromhex("00c80064007800"), signature="y")
    properties = {"UUID": uuid, "Flags": dbus.Array(["write", "notify"]), "Value": cached}
    methods = [
        ("StartNotify", "", "", start_notify),
        ("WriteValue", "aya{sv}", "", write_value),
        ("ReadValue", "a{sv}", "ay", "ret = [77]" if uuid == BATTERY_LEVEL else "ret = []"),
    ]
    mock.AddObject(path, CHARACTERISTIC, properties, methods)
    characteristic = device.characteristics[uuid] = mockobject.objects[path]
    characteristic.device = device
    characteristic.is_notifying = False


def add_sensor(mock: Any, address: str, name: str, service: str, uuids: Any, passkey: int) -> None:
    path = f"{ADAPTER}/dev_{address.replace(':', '_')}"
    properties = {
        "Address": address,
        "Name": name,
        "UUIDs": dbus.Array([service] if service else [], signature="s"),
        "RSSI": dbus.Int16(-60),
        "Paired": False,
        "Connected": False,
        "ServicesResolved": False,
    }
    methods = [
        ("Connect", "", "", lambda device: set_link(device, True)),
        ("Disconnect", "", "", lambda device: set_link(device, False)),
        ("Pair", "", "", pair),
    ]
    mock.AddObject(path, DEVICE, properties, methods)
    device = find(address)
    device.characteristics, device.passkey, device.written = {}, passkey, b""
    for uuid in uuids:
        add_characteristic(mock, device, uuid)
    added = [dbus.ObjectPath(path), {DEVICE: properties}]
    mock.EmitSignal(OBJECT_MANAGER_IFACE, "InterfacesAdded", "oa{sa{sv}}", added)


def notify(_mock: Any, address: str, uuid: str, value: Any) -> bool:
    characteristic = find(address, uuid)
    if characteristic.is_notifying:
        characteristic.UpdateProperties(CHARACTERISTIC, {"Value": dbus.Array(value, signature="y")})
    return bool(characteristic.is_notifying)


def drop(_mock: Any, address: str) -> None:
    set_link(find(address), False)


def has_flag(_mock: Any, address: str, name: str) -> bool:
    return bool(find(address).props[DEVICE][name])


def take_written(_mock: Any, address: str, wanted: Any) -> bool:
    device = find(address)
    _before, found, after = device.written.partition(bytes(wanted))
    if found:
        device.written = after
    return bool(found)


def set_powered(_mock: Any, is_on: bool) -> None:
    set_flags(mockobject.objects[ADAPTER], "org.bluez.Adapter1", is_on, "Powered")


def load(mock: Any, _parameters: Any) -> None:
    # dbusmock lists its main object only after loading, but adding an adapter looks it up.
    mockobject.objects[MAIN_OBJ] = mock
    mock.AddTemplate("bluez5", {})
    mock.AddAdapter("hci0", "clinic")
    mock.connection.add_message_filter(note_agent)
    methods = [
        ("AddSensor", "sssasu", "", add_sensor),
        ("Notify", "ssay", "b", notify),
        ("Drop", "s", "", drop),
        ("HasFlag", "ss", "b", has_flag),
        ("TakeWritten", "say", "b", take_written),
        ("SetPowered", "b", "", set_powered),
    ]
    mock.AddMethods(CONTROL, methods)
