#include <stdlib.h>
#include "robots.h"

static int first[50001], after[1000000], parent[50001], minutes[50001];

static int ascending(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

static int too_low(const int *limits, int count, int value) {
    int low = 0, high = count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (limits[middle] <= value) low = middle + 1; else high = middle;
    }
    return low;
}

static int suffices(int k, int A, int B, const int *weakest) {
    long long room = 0;
    for (int i = 0; i <= A; i++) parent[i] = i, minutes[i] = k;
    for (int j = B; j >= 0; j--, room += k) {
        for (int toy = first[j]; toy >= 0; toy = after[toy]) {
            int r = weakest[toy];
            while (parent[r] != r) r = parent[r] = parent[parent[r]];
            if (r == A && --room < 0) return 0;
            if (r < A && --minutes[r] == 0) parent[r] = r + 1;
        }
    }
    return 1;
}

int putaway(int A, int B, int T, int X[], int Y[], int W[], int S[]) {
    qsort(X, A, sizeof *X, ascending);
    qsort(Y, B, sizeof *Y, ascending);
    for (int j = 0; j <= B; j++) first[j] = -1;
    for (int toy = 0; toy < T; toy++) {
        int j = too_low(Y, B, S[toy]);
        W[toy] = too_low(X, A, W[toy]);
        after[toy] = first[j];
        first[j] = toy;
    }
    int low = 1, high = T + 1;
    while (low < high) {
        int k = (low + high) / 2;
        if (suffices(k, A, B, W)) high = k; else low = k + 1;
    }
    return low > T ? -1 : low;
}
