#include "app/flows/recovery-flow.h"

#include "app/dialogs.h"

enum {
    ANSWER_LATER,
    ANSWER_DISCARD,
    ANSWER_RESTORE
};

typedef struct {
    MrnFlowContext *context;
    GPtrArray *waiting; /* journals */
    void (*finished)(void *data);
    void *data;
    GDestroyNotify free;

    MrnJournal *journal;
    MrnTerrain *terrain;
} Offer;

static void offer_clear(void *data)
{
    Offer *offer = data;
    offer->free(offer->data);
    g_ptr_array_unref(offer->waiting);
    mrn_journal_free(offer->journal);
    mrn_terrain_free(offer->terrain);
}

static void offer_release(void *offer)
{
    g_rc_box_release_full(offer, offer_clear);
}

static bool belongs_to(const MrnJournal *journal, MrnSession *session)
{
    const char *path = mrn_session_get_path(session);
    return path && g_strcmp0(mrn_journal_get_source(journal), path) == 0;
}

static void ask_next(Offer *offer);

static bool load(void *data, MrnProgress *progress, GError **error)
{
    Offer *offer = data;
    offer->terrain = mrn_journal_load(offer->journal, progress, error);
    if (offer->terrain && !mrn_pyramid_prepare(offer->terrain, progress, error))
        g_clear_pointer(&offer->terrain, mrn_terrain_free);
    return offer->terrain;
}

static void finish_loading(void *data, const GError *error)
{
    Offer *offer = data;
    if (error) {
        mrn_dialog_show_error(offer->context->window, _("Could Not Restore"), error);
        g_clear_pointer(&offer->journal, mrn_journal_free);
        ask_next(offer);
        return;
    }
    MrnSession *session = offer->context->session;
    if (mrn_session_has_unsaved_work(session) ||
        (mrn_session_get_path(session) && !belongs_to(offer->journal, session)))
        session = offer->context->open_window(offer->context);
    mrn_session_restore(session, g_steal_pointer(&offer->terrain), g_steal_pointer(&offer->journal));
    ask_next(offer);
}

static void take_answer(int button, void *data)
{
    static const MrnJobType type = {
        .work = load,
        .done = finish_loading,
        .free = offer_release,
    };
    Offer *offer = data;
    if (button == ANSWER_RESTORE) {
        mrn_session_start_job(offer->context->session, &type, _("Opening"), g_rc_box_acquire(offer));
        return;
    }
    (button == ANSWER_DISCARD ? mrn_journal_discard : mrn_journal_free)(g_steal_pointer(&offer->journal));
    ask_next(offer);
}

static void ask_next(Offer *offer)
{
    if (offer->waiting->len == 0) {
        offer->finished(offer->data);
        return;
    }
    offer->journal = g_ptr_array_steal_index(offer->waiting, 0);
    const char *source = mrn_journal_get_source(offer->journal);
    g_autofree char *name = source ? g_filename_display_basename(source) : g_strdup(_("Untitled"));
    g_autoptr(GDateTime) time = g_date_time_new_from_unix_local(mrn_journal_get_time(offer->journal));
    g_autofree char *when = time ? g_date_time_format(time, "%x %R") : g_strdup("?");
    g_autofree char *title = g_strdup_printf(_("Restore Unsaved Work on “%s”?"), name);
    g_autofree char *detail =
        g_strdup_printf(_("Moraine stopped before it was saved. The last change is from %s."), when);
    mrn_dialog_ask(
        offer->context->window,
        &(MrnQuestion){title, detail, {_("_Not Now"), _("_Discard"), _("_Restore")}, ANSWER_DISCARD},
        take_answer, g_rc_box_acquire(offer), offer_release);
}

void mrn_recovery_flow_offer(MrnFlowContext *context, bool all, void (*finished)(void *data), void *data,
                             GDestroyNotify free)
{
    g_autofree char *home = mrn_journal_dup_default_home();
    Offer *offer = g_rc_box_new0(Offer);
    *offer = (Offer){.context = context,
                     .waiting = mrn_journal_claim_abandoned(home),
                     .finished = finished,
                     .data = data,
                     .free = free};
    guint n_own = 0;
    for (guint index = 0; index < offer->waiting->len; index++)
        if (belongs_to(offer->waiting->pdata[index], context->session))
            g_ptr_array_insert(offer->waiting, (int)n_own++, g_ptr_array_steal_index(offer->waiting, index));
    if (!all)
        g_ptr_array_set_size(offer->waiting, (int)n_own);
    ask_next(offer);
    offer_release(offer);
}

bool mrn_recovery_flow_has_work(const char *path)
{
    g_autofree char *home = mrn_journal_dup_default_home(), *absolute = g_canonicalize_filename(path, NULL);
    g_autoptr(GPtrArray) journals = mrn_journal_claim_abandoned(home);
    for (guint index = 0; index < journals->len; index++)
        if (g_strcmp0(mrn_journal_get_source(journals->pdata[index]), absolute) == 0)
            return true;
    return false;
}
