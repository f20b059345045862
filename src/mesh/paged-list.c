#include "mesh/paged-list.h"

#include "base/loan.h"

void mrn_paged_list_clear(MrnPagedList *list)
{
    for (size_t i = 0; i < list->n_pages; i++)
        mrn_tile_unref(list->pages[i]);
    g_free(list->pages);
    *list = (MrnPagedList){0};
}

/* How many of the records from `first` to `end` are on the page of the first. */
static size_t count_on_page(size_t first, size_t end)
{
    return MIN(end - first, MRN_RECORDS_A_PAGE - first % MRN_RECORDS_A_PAGE);
}

void mrn_paged_list_write(MrnPagedList *list, size_t first, size_t count, const void *records)
{
    size_t end = first + count, pages = (end + MRN_RECORDS_A_PAGE - 1) / MRN_RECORDS_A_PAGE;
    if (pages > list->n_pages) {
        list->pages = g_renew(MrnTile *, list->pages, 2 * pages);
        while (list->n_pages < 2 * pages)
            list->pages[list->n_pages++] = NULL;
    }
    list->length = MAX(list->length, end);
    for (size_t at = first; at < end; at += count_on_page(at, end)) {
        MrnLoanScope scope = mrn_loan_scope_begin();
        char *page = mrn_tile_edit(&list->pages[at / MRN_RECORDS_A_PAGE], MRN_CELL_RGBA);
        memcpy(page + at % MRN_RECORDS_A_PAGE * MRN_RECORD_BYTES,
               (const char *)records + (at - first) * MRN_RECORD_BYTES,
               count_on_page(at, end) * MRN_RECORD_BYTES);
        mrn_loan_scope_end(scope);
    }
}

void mrn_paged_list_read(const MrnPagedList *list, size_t first, size_t count, void *records)
{
    for (size_t at = first, end = first + count; at < end; at += count_on_page(at, end)) {
        const char *page = mrn_tile_glance(list->pages[at / MRN_RECORDS_A_PAGE]);
        memcpy((char *)records + (at - first) * MRN_RECORD_BYTES,
               page + at % MRN_RECORDS_A_PAGE * MRN_RECORD_BYTES, count_on_page(at, end) * MRN_RECORD_BYTES);
    }
}

void mrn_paged_list_append_all(MrnPagedList *list, const MrnPagedList *other)
{
    for (size_t at = 0; at < other->length; at += MRN_RECORDS_A_PAGE) {
        MrnLoanScope scope = mrn_loan_scope_begin();
        mrn_paged_list_append(list, count_on_page(at, other->length),
                              mrn_tile_borrow(other->pages[at / MRN_RECORDS_A_PAGE]));
        mrn_loan_scope_end(scope);
    }
}
