/* Things that a thread has borrowed and never gives back by hand, such as the cells of a tile. A loan ends
 * with the task of a parallel loop that took it, or when that task, or the thread outside any, has taken
 * MRN_MOST_LOANS more. */
#pragma once

#include <glib.h>

#define MRN_MOST_LOANS 1024

/* Calls `give_back` with `thing` when the loan ends. */
void mrn_loan_take(GDestroyNotify give_back, void *thing);

/* For those who run tasks: ending a scope ends the loans that this thread took in it. Scopes nest. */
typedef struct {
    unsigned outer_first, outer_oldest;
} MrnLoanScope;

MrnLoanScope mrn_loan_scope_begin(void);
void mrn_loan_scope_end(MrnLoanScope scope);
