// A fast solution without a heap. A toy matters only by its ranks: how many weak and how many
// small robots cannot carry it. Largest toys first, each goes to the weakest weak robot with time
// for it, which a union-find gives; the small robots get the rest. A round is nearly linear.
// expect: AC AC AC AC AC

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_ROBOTS = 50000, MOST_TOYS = 1000000 };

struct toy {
    int weak, small;
};

static int A, B, T, X[MOST_ROBOTS], Y[MOST_ROBOTS];
static struct toy as_read[MOST_TOYS], toys[MOST_TOYS];

static int read_int(void) {
    int c = getchar_unlocked(), value = 0;
    while (c != EOF && c < '0') c = getchar_unlocked();
    for (; c >= '0'; c = getchar_unlocked()) value = value * 10 + (c - '0');
    return value;
}

static int ascending(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

static void read_limits(int *limits, int count) {
    for (int i = 0; i < count; i++) limits[i] = read_int();
    qsort(limits, count, sizeof *limits, ascending);
}

// How many of the sorted limits are at most `value`.
static int rank(const int *limits, int count, int value) {
    int below = 0;
    for (; count > 1; count -= count / 2)
        below += limits[below + count / 2] <= value ? count / 2 : 0;
    return below + (count == 1 && limits[below] <= value);
}

// A counting sort of `as_read` into `toys`.
static void sort_largest_first(void) {
    static int end[MOST_ROBOTS + 1];
    for (int i = 0; i < T; i++) end[as_read[i].small]++;
    for (int small = B - 1; small >= 0; small--) end[small] += end[small + 1];
    for (int i = 0; i < T; i++) toys[--end[as_read[i].small]] = as_read[i];
}

static bool enough(int minutes) {
    static int load[MOST_ROBOTS + 1], next[MOST_ROBOTS + 1];
    for (int robot = 0; robot <= A; robot++) load[robot] = 0, next[robot] = robot;
    int left_over = 0;
    for (int i = 0; i < T; i++) {
        int robot = toys[i].weak;
        while (next[robot] != robot) {
            next[robot] = next[next[robot]];
            robot = next[robot];
        }
        if (robot < A) {
            if (++load[robot] == minutes) next[robot] = robot + 1;
        } else if (++left_over > (long long)minutes * (B - toys[i].small)) {
            return false;
        }
    }
    return true;
}

int main(void) {
    A = read_int(), B = read_int(), T = read_int();
    read_limits(X, A);
    read_limits(Y, B);
    for (int i = 0; i < T; i++) {
        as_read[i].weak = rank(X, A, read_int());
        as_read[i].small = rank(Y, B, read_int());
    }
    sort_largest_first();

    int low = 1, high = T;
    while (low < high) {
        int middle = (low + high) / 2;
        if (enough(middle)) high = middle;
        else low = middle + 1;
    }
    printf("%d\n", enough(low) ? low : -1);
    return 0;
}
