// A weak robot with too many toys keeps the smallest and leaves the largest to the small robots.
// X = [3], Y = [2], toys (1,1) (2,3) needs 1.
// expect: WA AC WA WA WA

#include "robots.h"

#include <algorithm>
#include <numeric>
#include <vector>

using namespace std;

// A toy by its ranks: how many weak and how many small robots cannot carry it.
struct Toy {
    int weak, small;
};

// Smallest toys first, each to the weakest weak robot with time for it. Small robots get the rest.
static bool enough(int minutes, int A, int B, const vector<Toy>& toys) {
    vector<int> load(A), next(A + 1);  // next: a union-find that skips the busy robots
    iota(next.begin(), next.end(), 0);
    vector<int> left_over(B + 1);
    for (Toy toy : toys) {
        int robot = toy.weak;
        while (next[robot] != robot) robot = next[robot] = next[next[robot]];
        if (robot < A) {
            if (++load[robot] == minutes) next[robot] = robot + 1;
        } else {
            left_over[toy.small]++;
        }
    }
    long long waiting = 0;
    for (int rank = B; rank >= 0; rank--) {
        waiting += left_over[rank];
        if (waiting > 1LL * minutes * (B - rank)) return false;
    }
    return true;
}

int putaway(int A, int B, int T, int X[], int Y[], int W[], int S[]) {
    sort(X, X + A);
    sort(Y, Y + B);
    vector<Toy> toys;
    for (int i = 0; i < T; i++) {
        int weak = upper_bound(X, X + A, W[i]) - X;
        int small = upper_bound(Y, Y + B, S[i]) - Y;
        if (weak == A && small == B) return -1;
        toys.push_back({weak, small});
    }
    sort(toys.begin(), toys.end(), [](Toy a, Toy b) { return a.small < b.small; });

    int low = 1, high = T;
    while (low < high) {
        int middle = (low + high) / 2;
        if (enough(middle, A, B, toys)) high = middle;
        else low = middle + 1;
    }
    return low;
}
