sensors_sources += files('agent.c', 'ble.c', 'bluez.c', 'gatt-client.c', 'link.c', 'serial.c', 'tcp.c')
