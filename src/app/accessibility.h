/* Mends the names that GTK before 4.12 gives to screen readers, in every window. */
#pragma once

void myaku_accessibility_set_up(void);
