/* The program: its command line, its one database and its windows. */
#pragma once

#include <adwaita.h>

#define MYAKU_TYPE_APPLICATION (myaku_application_get_type())
G_DECLARE_FINAL_TYPE(MyakuApplication, myaku_application, MYAKU, APPLICATION, AdwApplication)

/* Sets environment variables, so call it before any thread starts. */
void myaku_application_choose_renderer(void);

MyakuApplication *myaku_application_new(void);
/* Returns the exit status. */
int myaku_application_run(MyakuApplication *self, int argc, char **argv);
