// With more robots than toys, it takes for granted that each toy finds one of its own.
// expect: AC WA WA WA WA

#include "robots.h"

#include <algorithm>
#include <numeric>
#include <vector>

using namespace std;

// A toy by its ranks: how many weak and how many small robots cannot carry it.
struct Toy {
    int weak, small;
};

// Largest toys first, each to the weakest weak robot with time for it. Small robots get the rest.
static bool enough(int minutes, int A, int B, const vector<Toy>& toys) {
    vector<int> load(A), next(A + 1);  // next: a union-find that skips the busy robots
    iota(next.begin(), next.end(), 0);
    int left_over = 0;
    for (Toy toy : toys) {
        int robot = toy.weak;
        while (next[robot] != robot) robot = next[robot] = next[next[robot]];
        if (robot < A) {
            if (++load[robot] == minutes) next[robot] = robot + 1;
        } else if (++left_over > 1LL * minutes * (B - toy.small)) {
            return false;
        }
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
    if (A + B > T) return 1;
    sort(toys.begin(), toys.end(), [](Toy a, Toy b) { return a.small > b.small; });

    int low = 0, high = T;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        if (enough(middle, A, B, toys)) high = middle;
        else low = middle;
    }
    return high;
}
