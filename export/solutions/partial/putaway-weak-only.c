// Solves B = 0 by counting: the heaviest toys are shared among the robots that can lift the
// lightest of them. It ignores the small robots, so it scores 14.
// expect: WA AC WA WA WA

#include <stdlib.h>

#include "robots.h"

static int descending(const void *a, const void *b) { return *(const int *)b - *(const int *)a; }

int putaway(int A, int B, int T, int X[], int Y[], int W[], int S[]) {
    (void)B, (void)Y, (void)S;
    qsort(X, A, sizeof *X, descending);
    qsort(W, T, sizeof *W, descending);
    int minutes = 0, robots = 0;
    for (int toys = 1; toys <= T; toys++) {
        while (robots < A && X[robots] > W[toys - 1]) robots++;
        if (robots == 0) return -1;
        int needed = (toys + robots - 1) / robots;
        if (needed > minutes) minutes = needed;
    }
    return minutes;
}
