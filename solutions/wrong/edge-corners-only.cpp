// It applies Hall's theorem only to corners on the border: those that all or none of one kind of
// robot reach.
// expect: AC AC WA WA WA

#include "robots.h"

#include <algorithm>
#include <vector>

using namespace std;

// A toy by its ranks: how many weak and how many small robots cannot carry it.
struct Toy {
    int weak, small;
};

static int minutes_for(int toys, int robots) { return robots ? (toys + robots - 1) / robots : 0; }

// The worst corner that `others` robots of the other kind reach, given its toys by rank.
static int worst(const vector<int>& with_rank, int others) {
    int robots = with_rank.size() - 1, toys = 0, minutes = 0;
    for (int rank = robots; rank >= 0; rank--) {
        toys += with_rank[rank];
        minutes = max(minutes, minutes_for(toys, robots - rank + others));
    }
    return minutes;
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

    vector<int> by_weight(A + 1), by_size(B + 1), weak_only(A + 1), small_only(B + 1);
    for (Toy toy : toys) {
        by_weight[toy.weak]++;
        by_size[toy.small]++;
        if (toy.small == B) weak_only[toy.weak]++;
        if (toy.weak == A) small_only[toy.small]++;
    }
    return max({worst(by_weight, B), worst(by_size, A), worst(weak_only, 0), worst(small_only, 0)});
}
