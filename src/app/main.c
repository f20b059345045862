#include "app/application.h"
#include "app/settings.h"
#include "terrain/error.h"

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
    return g_application_run(G_APPLICATION(application), argc, argv);
}
