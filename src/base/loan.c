#include "base/loan.h"

#include <pthread.h>

typedef struct {
    GDestroyNotify give_back;
    void *thing;
} Loan;

/* A stack of scopes. The innermost starts at `first`, and becomes a ring once it is full. */
typedef struct {
    Loan *loans;
    unsigned count, room;
    unsigned first, oldest;
} Ledger;

static _Thread_local Ledger ledger;
static pthread_key_t thread_end;

static void give_back_from(unsigned first)
{
    while (ledger.count > first) {
        Loan loan = ledger.loans[--ledger.count];
        loan.give_back(loan.thing);
    }
}

static void close_ledger(void *unused)
{
    give_back_from(0);
    g_free(ledger.loans);
    ledger = (Ledger){0};
}

static void make_key(void)
{
    pthread_key_create(&thread_end, close_ledger);
}

static void grow(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_key);
    pthread_setspecific(thread_end, &ledger);
    ledger.room = MAX(64, 2 * ledger.room);
    ledger.loans = g_renew(Loan, ledger.loans, ledger.room);
}

void mrn_loan_take(GDestroyNotify give_back, void *thing)
{
    if (ledger.count - ledger.first == MRN_MOST_LOANS) {
        Loan *place = &ledger.loans[ledger.first + ledger.oldest], ended = *place;
        ledger.oldest = (ledger.oldest + 1) % MRN_MOST_LOANS;
        *place = (Loan){give_back, thing};
        ended.give_back(ended.thing);
        return;
    }
    if (ledger.count == ledger.room)
        grow();
    ledger.loans[ledger.count++] = (Loan){give_back, thing};
}

MrnLoanScope mrn_loan_scope_begin(void)
{
    MrnLoanScope scope = {ledger.first, ledger.oldest};
    ledger.first = ledger.count;
    ledger.oldest = 0;
    return scope;
}

void mrn_loan_scope_end(MrnLoanScope scope)
{
    give_back_from(ledger.first);
    ledger.first = scope.outer_first;
    ledger.oldest = scope.outer_oldest;
}
