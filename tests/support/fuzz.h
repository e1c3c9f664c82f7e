#pragma once

#include <stddef.h>
#include <stdint.h>

/* What a fuzz target defines. libFuzzer calls it, or replay.c with the cases kept beside it. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
