// One kind of robot takes the hardest toys it can, blind to the other dimension, and the other kind
// gets the rest; both orders are tried. X = [4], Y = [4], toys (2,3) (3,2) (1,5) (5,1) needs 2.
// expect: AC AC WA WA WA

#include "robots.h"

#include <algorithm>
#include <vector>

using namespace std;

struct Toy {
    int value[2];  // weight and size
    int rank[2];   // how many weak and how many small robots cannot carry it
};

static int robots[2];
static vector<Toy> hardest_first[2];

static bool enough(int minutes, int first) {
    int second = 1 - first;
    vector<int> left_over(robots[second] + 1);
    long long taken = 0, waiting = 0;
    for (const Toy& toy : hardest_first[first]) {
        if (taken < 1LL * minutes * (robots[first] - toy.rank[first])) taken++;
        else left_over[toy.rank[second]]++;
    }
    for (int rank = robots[second]; rank >= 0; rank--) {
        waiting += left_over[rank];
        if (waiting > 1LL * minutes * (robots[second] - rank)) return false;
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
        toys.push_back({{W[i], S[i]}, {weak, small}});
    }
    for (int kind : {0, 1}) {
        robots[kind] = kind == 0 ? A : B;
        hardest_first[kind] = toys;
        stable_sort(hardest_first[kind].begin(), hardest_first[kind].end(),
                    [&](const Toy& a, const Toy& b) { return a.value[kind] > b.value[kind]; });
    }

    int low = 1, high = T;
    while (low < high) {
        int middle = (low + high) / 2;
        if (enough(middle, 0) || enough(middle, 1)) high = middle;
        else low = middle + 1;
    }
    return low;
}
