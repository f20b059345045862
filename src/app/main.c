#include "app/application.h"
#include "app/settings.h"
#include "base/error.h"

#include <glib-unix.h>
#include <locale.h>
#include <signal.h>

int main(int argc, char **argv)
{
    setlocale(LC_ALL, "");
    g_autofree char *translations =
        mrn_find_beside_program((const char *[]){"../share/locale", "../../po", NULL});
    bindtextdomain(GETTEXT_PACKAGE, translations ? translations : MRN_LOCALE_DIR);
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
    textdomain(GETTEXT_PACKAGE);
    g_set_prgname(MRN_APP_ID);
    g_set_application_name("Moraine");
    /* A file-size limit then makes a write fail, and that is reported. */
    signal(SIGXFSZ, SIG_IGN);

    g_autoptr(GtkApplication) application = mrn_application_new();
    /* Each is caught once, so a second Ctrl+C ends the process at once. One that is ignored, as under nohup,
     * stays so. */
    for (const int *number = (const int[]){SIGINT, SIGTERM, SIGHUP, 0}; *number; number++) {
        struct sigaction action;
        if (sigaction(*number, NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            g_unix_signal_add(*number, mrn_application_interrupt, application);
    }
    return g_application_run(G_APPLICATION(application), argc, argv);
}
