/* Questions, errors and file choosers. A callback is not called once `parent` has been destroyed. */
#pragma once

#include <gtk/gtk.h>

/* Does nothing for a cancellation. */
void mrn_dialog_show_error(GtkWidget *parent, const char *title, const GError *error);

typedef struct {
    const char *title, *detail;
    /* With mnemonics; ends in NULL. The first is also the answer to Escape, and the last is the default. */
    const char *buttons[4];
    int destructive; /* the index of the button that loses something, or 0 */
} MrnQuestion;

typedef void (*MrnAnswerFunc)(int button, void *data);
/* `free`, which may be NULL, gets `data` when the dialog has gone. */
void mrn_dialog_ask(GtkWidget *parent, const MrnQuestion *question, MrnAnswerFunc answer, void *data,
                    GDestroyNotify free);

typedef struct {
    const char *title;
    GtkFileChooserAction action;
    const char *name;   /* to suggest for saving, or NULL */
    const char *folder; /* to start in, or NULL for the one last used */
    const char *filter_name;
    const char *const *suffixes; /* without dots, ending in NULL; or NULL. "All Files" is offered too. */
    const char *accept;          /* the button's label, or NULL for the usual one */
} MrnFileRequest;

/* `path` is NULL if the user cancelled. */
typedef void (*MrnFileFunc)(const char *path, void *data);
void mrn_dialog_choose_file(GtkWidget *parent, const MrnFileRequest *request, MrnFileFunc chosen, void *data,
                            GDestroyNotify free);

/* The same for one or more GFile; none if the user cancelled. */
typedef void (*MrnFilesFunc)(const GSList *files, void *data);
void mrn_dialog_choose_files(GtkWidget *parent, const MrnFileRequest *request, MrnFilesFunc chosen,
                             void *data);
