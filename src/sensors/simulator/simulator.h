#pragma once

#include "core/source.h"

/* A simulated person on a simulated sensor. `scenario` is what follows "sim:" in an address. */
MyakuSource *myaku_simulator_new(const char *scenario, GError **error);
