sensors_sources += files('agent.c', 'ble.c', 'bluez.c', 'link.c', 'serial.c', 'tcp.c')
