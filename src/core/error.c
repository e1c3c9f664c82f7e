#include "core/error.h"

G_DEFINE_QUARK(myaku_error, myaku_error)
