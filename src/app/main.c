#include "app/application.h"
#include "core/install.h"

int
main(int argc, char **argv)
{
  myaku_install_set_up_locale();
  myaku_application_choose_renderer();

  g_autoptr(MyakuApplication) application = myaku_application_new();

  return myaku_application_run(application, argc, argv);
}
